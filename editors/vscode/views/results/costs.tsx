import { useState } from 'preact/hooks';
import { BarList, type BarRow, barListPicture } from '../bar-list';
import { Card, Choice } from '../controls';
import type { Results } from '../data';
import { ExportMenu } from '../export/menu';
import { formatChange, formatNumber, withUnit } from '../format';

/** Each node's cost as a bar, largest first. A tick marks where the total ended in the previous solve. */
export function Costs({ results: { costs, previous, per, currency } }: { results: Results }) {
  const [measure, setMeasure] = useState(0);
  const perUnit = per && per.cost !== null ? { unit: per.unit, factor: per.scale / per.amount } : undefined;
  const divided = measure === 0 ? perUnit : undefined;
  const before = previous && !divided ? new Map(previous.costs.map(({ path, value }) => [path, value])) : undefined;
  const spent = costs.reduce((sum, { value }) => sum + Math.max(0, value), 0);
  const sorted = costs.toSorted((a, b) => b.value - a.value);
  const rows = sorted.map(({ path, value, place }): BarRow => {
    const shown = value * (divided?.factor ?? 1);
    const change = before && formatChange(value, before.get(path));
    return {
      name: path,
      place,
      value: shown,
      text: formatNumber(shown),
      before: change ? before.get(path) : undefined,
      remark: before ? (
        <span class="change" title="Since the previous solve">
          {change}
        </span>
      ) : (
        value > 0 && `${((100 * value) / spent).toFixed(1)}%`
      ),
    };
  });
  const table = () => [
    ['node', withUnit('cost', currency), ...(perUnit ? [withUnit('cost per unit', perUnit.unit)] : [])],
    ...sorted.map(({ path, value }) => [path, value, ...(perUnit ? [value * perUnit.factor] : [])]),
  ];
  const tools = (
    <>
      {perUnit ? (
        <Choice
          label="Measure of cost"
          options={[perUnit.unit, `${currency} in total`.trim()]}
          value={measure}
          onChange={setMeasure}
        />
      ) : (
        <span class="hint">{currency}</span>
      )}
      <ExportMenu
        name="Cost per node"
        picture={() => barListPicture(withUnit('Cost per node', divided?.unit ?? currency), rows)}
        table={table}
      />
    </>
  );
  return (
    <Card title="Cost per node" tools={tools}>
      <BarList rows={rows} />
    </Card>
  );
}
