import { Card, SourceLink } from '../controls';
import type { NamedValue } from '../data';
import { formatChange, formatNumber } from '../format';

/** Each node's cost as a bar, largest first. A tick marks where the bar ended in the previous solve. */
export function Costs({ costs, previous }: { costs: NamedValue[]; previous?: NamedValue[] }) {
  const before = new Map(previous?.map(({ path, value }) => [path, value]));
  const values = costs.flatMap(({ path, value }) => [value, before.get(path) ?? 0]);
  const low = values.reduce((a, b) => Math.min(a, b), 0);
  const high = values.reduce((a, b) => Math.max(a, b), 0);
  const percent = (value: number) => `${(100 * value) / (high - low || 1)}%`;
  const spent = costs.reduce((sum, { value }) => sum + Math.max(0, value), 0);

  return (
    <Card title="Cost per node" tools={previous && <span class="hint">change since the previous solve</span>}>
      <div class="scroll">
        <div class="bars">
          {costs
            .toSorted((a, b) => b.value - a.value)
            .map(({ path, value, place }) => {
              const old = before.get(path);
              const change = previous && formatChange(value, old);
              return (
                <div class="bar-row" key={path}>
                  <SourceLink place={place}>{path}</SourceLink>
                  <div class="track">
                    <div
                      class={value < 0 ? 'bar income' : 'bar'}
                      style={{ left: percent(Math.min(0, value) - low), width: percent(Math.abs(value)) }}
                    />
                    {change && old !== undefined && <div class="tick" style={{ left: percent(old - low) }} />}
                  </div>
                  <span class="number">{formatNumber(value)}</span>
                  <span class={previous ? 'number change' : 'number hint'}>
                    {change ?? (value > 0 && `${((100 * value) / spent).toFixed(1)}%`)}
                  </span>
                </div>
              );
            })}
        </div>
      </div>
    </Card>
  );
}
