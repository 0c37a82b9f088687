// The balances as a network of mean flows without cycles, in layers, for a Sankey diagram.

import type { Balance, Place } from '../data';

export interface Flow {
  from: Station;
  to: Station;
  /** The mean per step, in the balance's unit. */
  value: number;
  balance: Balance;
  term: string;
}

/** A node or a balance. One without a name only carries a flow across a layer. */
export interface Station {
  name: string;
  place?: Place;
  balance?: Balance;
  layer: number;
  inward: Flow[];
  outward: Flow[];
}

/** What a balance takes in or hands on, whichever is more. */
export function throughput({ terms }: Balance): number {
  const side = (sign: number) =>
    terms.reduce((sum, { mean, supplies }) => sum + Math.max(0, sign * (supplies ? mean : -mean)), 0);
  return Math.max(side(1), side(-1));
}

function stationOf(name: string, place?: Place, balance?: Balance): Station {
  return { name, place, balance, layer: 0, inward: [], outward: [] };
}

function connect(flow: Flow): void {
  flow.from.outward.push(flow);
  flow.to.inward.push(flow);
}

function reaches(from: Station, goal: Station): boolean {
  const seen = new Set([from]);
  for (const station of seen) for (const { to } of station.outward) seen.add(to);
  return seen.has(goal);
}

/** A node that would close a cycle, as a store or a plant that returns water does, appears a second time. */
function network(balances: Balance[]): Station[] {
  const stations: Station[] = [];
  const nodes = new Map<string, Station>();
  const add = (station: Station) => (stations.push(station), station);
  const written = new Set<string>();
  const terms = balances.flatMap((balance) => {
    const total = throughput(balance);
    const signature = balance.terms
      .map(({ name, node }) => (node ? name : ''))
      .sort()
      .join();
    if (total <= 1e-9 || written.has(signature)) return [];
    written.add(signature);
    const hub = add(stationOf(balance.name.split(/[:,] /)[0] ?? '', balance.place, balance));
    return balance.terms
      .filter(({ mean }) => Math.abs(mean) > 1e-6 * total)
      .map((term) => ({ term, hub, balance, share: Math.abs(term.mean) / total }));
  });
  // The small flows come last, so that it is they that are cut.
  for (const { term, hub, balance } of terms.sort((a, b) => b.share - a.share)) {
    const supplies = term.supplies === term.mean > 0;
    let node = term.node === undefined ? undefined : nodes.get(term.node);
    if (!node || (supplies ? reaches(hub, node) : reaches(node, hub))) {
      node = add(stationOf(term.node ?? term.name, term.place));
      if (term.node !== undefined && !nodes.has(term.node)) nodes.set(term.node, node);
    }
    connect({
      from: supplies ? node : hub,
      to: supplies ? hub : node,
      value: Math.abs(term.mean),
      balance,
      term: term.name,
    });
  }
  return stations;
}

/** A balance that only hands one flow on needs no station. */
function bypass(station: Station): boolean {
  const [[arriving, otherIn], [leaving, otherOut]] = [station.inward, station.outward];
  if (!station.balance || !arriving || !leaving || otherIn || otherOut) return false;
  if (Math.abs(arriving.value - leaving.value) > 1e-6 * arriving.value) return false;
  arriving.to = leaving.to;
  leaving.to.inward[leaving.to.inward.indexOf(leaving)] = arriving;
  return true;
}

/** Each flow leads from one layer to the next, and each layer is ordered so that few flows cross. */
export function flowLayers(balances: Balance[]): Station[][] {
  const stations = network(balances).filter((station) => !bypass(station));
  const order = new Set(stations.filter(({ inward }) => inward.length === 0));
  for (const station of order) {
    for (const { to } of station.outward) {
      to.layer = Math.max(to.layer, station.layer + 1);
      if (to.inward.every(({ from }) => order.has(from) && from.layer < to.layer) && !order.has(to)) {
        to.layer = Math.max(...to.inward.map(({ from }) => from.layer)) + 1;
        order.add(to);
      }
    }
  }
  for (const station of [...order].reverse()) {
    if (station.outward.length > station.inward.length)
      station.layer = Math.min(...station.outward.map(({ to }) => to.layer)) - 1;
  }
  for (const station of order) {
    for (const flow of station.outward.filter(({ to }) => to.layer > station.layer + 1)) {
      const carrier = { ...stationOf(''), layer: station.layer + 1, inward: [flow] };
      const onward = { ...flow, from: carrier };
      flow.to.inward[flow.to.inward.indexOf(flow)] = onward;
      carrier.outward.push(onward);
      flow.to = carrier;
      order.add(carrier);
    }
  }
  const depth = Math.max(0, ...[...order].map(({ layer }) => layer + 1));
  const layers = Array.from({ length: depth }, (_, index) => [...order].filter(({ layer }) => layer === index));
  untangle(layers);
  return layers.filter((layer) => layer.length > 0);
}

function untangle(layers: Station[][]): void {
  const position = (station: Station) => {
    const layer = layers[station.layer] ?? [];
    return (layer.indexOf(station) + 0.5) / layer.length;
  };
  for (let round = 0; round < 9; round++) {
    const forwards = round % 2 === 0;
    for (const layer of forwards ? layers : layers.toReversed()) {
      const middle = (station: Station) => {
        const others = forwards ? station.inward.map(({ from }) => from) : station.outward.map(({ to }) => to);
        return others.length > 0
          ? others.reduce((sum, other) => sum + position(other), 0) / others.length
          : position(station);
      };
      const middles = new Map(layer.map((station) => [station, middle(station)]));
      layer.sort((a, b) => (middles.get(a) ?? 0) - (middles.get(b) ?? 0));
    }
  }
  for (const station of layers.flat()) {
    station.inward.sort((a, b) => position(a.from) - position(b.from));
    station.outward.sort((a, b) => position(a.to) - position(b.to));
  }
}
