import { useMemo, useState } from 'preact/hooks';
import { flowLayers, throughput } from '../charts/flows';
import { Card, Choice } from '../controls';
import type { Balance } from '../data';
import { ExportMenu } from '../export/menu';
import { useHost } from '../host';
import { PictureView } from '../pictures/picture';
import { sankeyPicture } from '../pictures/sankey';

/** More balances than this are too small to read in one picture, so the view opens on one of them. */
const mostAtOnce = 24;

/** A Sankey diagram of all balances, or of one. */
export function Flows({ balances: all }: { balances: Balance[] }) {
  const host = useHost();
  const balances = useMemo(() => all.filter((balance) => throughput(balance) > 1e-9), [all]);
  const [name, setName] = useState(
    balances.length > mostAtOnce ? balances.find(({ terms }) => terms.length > 2)?.name : undefined,
  );
  const index = balances.findIndex((balance) => balance.name === name);
  const shown = useMemo(() => (index < 0 ? balances : balances.slice(index, index + 1)), [balances, index]);
  const layers = useMemo(() => flowLayers(shown), [shown]);
  if (layers.length === 0) return null;

  const table = () => [
    ['balance', 'term', 'direction', 'mean per step', 'sum over the steps', 'unit'],
    ...shown.flatMap((balance) =>
      balance.terms.map(({ name, supplies, mean }) => [
        balance.name,
        name,
        supplies ? 'supply' : 'use',
        mean,
        mean * balance.length,
        balance.unit,
      ]),
    ),
  ];
  const tools = (
    <>
      {balances.length > 1 && (
        <Choice
          label="Balances on show"
          options={['All balances', ...balances.map((balance) => balance.name)]}
          value={index + 1}
          onChange={(i) => setName(balances[i - 1]?.name)}
        />
      )}
      <ExportMenu name="Flows" picture={() => sankeyPicture(layers, 1000)} table={table} />
    </>
  );
  return (
    <Card title="Flows" wide tools={tools}>
      <PictureView label="Sankey diagram" draw={(width) => sankeyPicture(layers, width, (place) => host.open(place))} />
      <p class="hint">
        Flows as means per step. Widths compare only within one colour. A store, or a node that closes a loop, appears
        twice.
      </p>
    </Card>
  );
}
