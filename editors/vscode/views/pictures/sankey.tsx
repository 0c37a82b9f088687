import { type Flow, type Station, throughput } from '../charts/flows';
import type { Balance, Place } from '../data';
import { formatNumber } from '../format';
import { shortNames } from '../names';
import { colour } from '../theme';
import { groupByUnit } from '../units';
import { type Picture, textWidth } from './picture';

const bar = 8;

/**
 * Flows lead from left to right, or downwards where the chain is too long for that. Balances of one unit share a
 * scale and a colour. Positions are taken `along` the flow and `across` it.
 */
export function sankeyPicture(layers: Station[][], room: number, open?: (place: Place) => void): Picture {
  const stations = layers.flat();
  const short = shortNames(
    stations.map(({ name }) => name),
    28,
  );
  const labelWidth = ({ name }: Station) => (name ? Math.max(70, textWidth(short(name), 11)) : 0);
  const columns = layers.map((layer) => Math.max(...layer.map(labelWidth)) + 40);
  const needed = columns.reduce((a, b) => a + b, 0);
  const upright = needed > room && layers.length > 3;

  const balances = [...new Set(stations.flatMap(({ outward }) => outward.map(({ balance }) => balance)))];
  const styles = new Map<Balance, { scale: number; tone: string }>();
  groupByUnit(balances, ({ unit }) => unit).forEach((group, index) => {
    const scale = (upright ? 130 : balances.length > 3 ? 100 : 180) / Math.max(...group.map(throughput));
    for (const balance of group) styles.set(balance, { scale, tone: colour(index) });
  });
  const thickness = ({ value, balance }: Flow) => Math.max(1, value * (styles.get(balance)?.scale ?? 0));
  const total = (flows: Flow[]) => flows.reduce((sum, flow) => sum + thickness(flow), 0);
  const sizeOf = ({ inward, outward }: Station) => Math.max(total(inward), total(outward));
  const slotOf = (station: Station) =>
    Math.max(sizeOf(station), upright ? labelWidth(station) : station.name ? 26 : 0) + 14;
  const breadthOf = (layer: Station[]) => layer.reduce((sum, station) => sum + slotOf(station), 0);
  const breadth = Math.max(...layers.map(breadthOf)) + 12;
  const stretch = (room - needed) / Math.max(1, layers.length - 1);

  const places = new Map<Station, { along: number; across: number }>();
  let along = upright ? 8 : 12;
  layers.forEach((layer, index) => {
    let across = (breadth - breadthOf(layer)) / 2;
    for (const station of layer) {
      places.set(station, { along, across: across + slotOf(station) / 2 });
      across += slotOf(station);
    }
    along += upright
      ? 66
      : (columns[index] ?? 0) + (index < layers.length - 1 ? Math.max(0, Math.min(160, stretch)) : -12);
  });
  const placeOf = (station: Station) => places.get(station) ?? { along: 0, across: 0 };
  const point = (a: number, b: number) => (upright ? [b, a] : [a, b]).map((value) => value.toFixed(1)).join();
  const edgeOf = (station: Station, flows: Flow[], flow: Flow) =>
    placeOf(station).across - total(flows) / 2 + total(flows.slice(0, flows.indexOf(flow)));
  const amount = (value: number, { unit }: Balance) => `${formatNumber(value, 3)} ${unit}`.trim();

  const ribbonOf = (flow: Flow) => {
    const [start, end] = [placeOf(flow.from).along + (flow.from.name ? bar : 0), placeOf(flow.to).along];
    const [a, b] = [edgeOf(flow.from, flow.from.outward, flow), edgeOf(flow.to, flow.to.inward, flow)];
    const [middle, size] = [(start + end) / 2, thickness(flow)];
    const d =
      `M${point(start, a)}C${point(middle, a)} ${point(middle, b)} ${point(end, b)}` +
      `L${point(end, b + size)}C${point(middle, b + size)} ${point(middle, a + size)} ${point(start, a + size)}z`;
    return (
      <path class="ribbon" d={d} fill={styles.get(flow.balance)?.tone}>
        <title>{`${flow.term}: ${amount(flow.value, flow.balance)} in ${flow.balance.name}`}</title>
      </path>
    );
  };
  const stationShape = (station: Station) => {
    const { name, place, balance, inward, outward } = station;
    const { along, across } = placeOf(station);
    const size = sizeOf(station);
    const [main] = (outward.length > 0 ? outward : inward).toSorted((a, b) => thickness(b) - thickness(a));
    const detail = balance ? amount(throughput(balance), balance) : main && amount(main.value, main.balance);
    const text = upright ? { x: across, 'text-anchor': 'middle' } : { x: along + bar + 5 };
    const y = upright ? along + bar + 13 : across - 2;
    return (
      <g class="station" onClick={() => place && open?.(place)}>
        <title>{name}</title>
        <path
          d={`M${point(along, across - size / 2)}L${point(along + bar, across - size / 2)} ${point(along + bar, across + size / 2)} ${point(along, across + size / 2)}z`}
          class={balance ? undefined : 'plant'}
          fill={balance && styles.get(balance)?.tone}
        />
        <text class="small" {...text} y={y}>
          {short(name)}
        </text>
        <text class="scale" {...text} y={y + 13}>
          {detail}
        </text>
      </g>
    );
  };
  const body = [
    stations.flatMap(({ outward }) => outward.map(ribbonOf)),
    stations.filter(({ name }) => name).map(stationShape),
  ];
  return upright ? { width: breadth, height: along - 22, body } : { width: along, height: breadth, body };
}
