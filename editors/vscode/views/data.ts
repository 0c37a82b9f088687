// What gbomlc sends to the views. compiler/output/view_*.cpp writes these shapes.

/** Lines and columns count from 1. `file` is a URI in an editor, and a key of `ReportData.sources` in a report. */
export interface Place {
  file: string;
  line: number;
  column: number;
}

export interface Block {
  /** The dotted path, such as `HUB.PV`. */
  path: string;
  name: string;
  kind: 'node' | 'hyperedge';
  parent?: string;
  place: Place;
  columns: number;
  rows: number;
  errors: number;
}

/** One variable that a hyperedge reads. `node` owns its columns, so it is the child behind a `<-`. */
export interface Link {
  hyperedge: string;
  node: string;
  variable: string;
  supplies: boolean;
}

export interface Graph {
  title: string;
  horizon: number;
  blocks: Block[];
  links: Link[];
}

export interface NamedValue {
  path: string;
  value: number;
  place: Place;
}

export interface SeriesInfo {
  id: number;
  path: string;
  kind: 'variable' | 'parameter';
  length: number;
  min: number;
  max: number;
  mean: number;
  place: Place;
}

/** A term's series is positive when it does what `supplies` says. The constant term has no node. */
export interface Term {
  series: number;
  name: string;
  node?: string;
  variable?: string;
  supplies: boolean;
  mean: number;
  place: Place;
}

/** A hyperedge constraint with one row per step. `supply`, `use` and `price` are series. */
export interface Balance {
  hyperedge: string;
  name: string;
  place: Place;
  /** The index value of the first row. */
  first: number;
  length: number;
  terms: Term[];
  supply: number;
  use: number;
  price?: number;
}

/** The part of the results that is compared between solves. */
export interface Figures {
  objective: number;
  horizon: number;
  /** Each node's own objectives, without those of its children. */
  costs: NamedValue[];
  scalars: NamedValue[];
}

export interface Results extends Figures {
  /** Tells solves apart; series are asked for by this and their own id. */
  solve: number;
  title: string;
  status: string;
  solver: string;
  seconds: number;
  notes: string[];
  /** The model has changed since. */
  stale?: boolean;
  previous?: Figures;
  series: SeriesInfo[];
  balances: Balance[];
}

/**
 * Arrays are little-endian 32-bit floats in base64, one entry per `stride` steps.
 * A thinned series (`stride` above 1) also has each entry's extremes, and evenly spaced points of its duration curve.
 */
export interface EncodedSeries {
  length: number;
  stride: number;
  mean: string;
  min?: string;
  max?: string;
  duration?: string;
}

export interface ReportData {
  version: string;
  graph: Graph;
  results: Results;
  series: EncodedSeries[];
  /** The largest stride of any series. */
  stride: number;
  sources: Record<string, string>;
}

export interface Scenario {
  name: string;
  /** One per entry of `SweepData.parameters`; empty where the model's value was kept. */
  settings: string[];
  status: string;
  objective: number | null;
  costs: Record<string, number>;
  scalars: Record<string, number>;
}

export interface SweepData {
  title: string;
  parameters: string[];
  scenarios: Scenario[];
}

export interface ViewState {
  graph?: Graph;
  results?: Results;
}

export type ToView =
  { type: 'state'; state: ViewState } | { type: 'series'; request: number; series?: EncodedSeries; error?: string };

export type FromView =
  | { type: 'ready' }
  | { type: 'solve' }
  | { type: 'open'; place: Place }
  | { type: 'series'; request: number; solve: number; id: number };
