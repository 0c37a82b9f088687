// What gbomlc sends to the views. compiler/output/views writes these shapes.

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
  /** As the source's comments give it; empty if they do not. */
  unit: string;
  place: Place;
}

export interface SeriesInfo {
  id: number;
  path: string;
  unit: string;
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
  /** Whether its rows are the steps of the horizon. */
  timed: boolean;
  unit: string;
  terms: Term[];
  supply: number;
  use: number;
  price?: number;
  /** In how many rows other prices would fit the solution too. */
  ambiguousPrices?: number;
}

/** What a result was solved under, beyond what the model's text says. */
export interface Setup {
  horizon: number;
  writtenHorizon: number;
  overrides: string[];
}

/** When the steps are. `start` is in seconds since 1970, in no time zone. */
export interface Clock {
  start?: number;
  stepHours: number;
}

/** The flow that costs are divided by. A cost per amount, times `scale`, is in `unit`. */
export interface PerFlow {
  path: string;
  factor: number;
  amountUnit: string;
  unit: string;
  scale: number;
}

export interface Statistics {
  path: string;
  unit: string;
  total: number;
  peak: number;
  /** The scalar variable that limits it; empty if hours and cycles refer to the peak. */
  capacity: string;
  fullLoadHours: number | null;
  cycles: number | null;
}

/** How the optimal cost moves with one parameter. */
export interface Effect {
  path: string;
  place: Place;
  value: number;
  series: boolean;
  derivative: number | null;
  elasticity: number | null;
  caveat?: string;
}

export interface Sensitivity {
  /** The largest elasticity first. */
  parameters: Effect[];
  unbuilt: { node: string; text: string; path?: string }[];
  integersFixed: boolean;
  remarks: string[];
}

/** The part of the results that is compared between solves. */
export interface Figures {
  objective: number;
  horizon: number;
  /** Each node's own objectives, without those of its children. */
  costs: NamedValue[];
  scalars: NamedValue[];
}

export interface Results extends Figures, Setup, Clock {
  /** Tells solves apart; series are asked for by this and their own id. */
  solve: number;
  title: string;
  status: string;
  solver: string;
  seconds: number;
  notes: string[];
  /** The model has changed since. */
  stale?: boolean;
  /** The status of a later solve that found no solution. */
  failure?: string;
  /** The id under which it is kept. */
  run?: string;
  previous?: Figures;
  currency: string;
  per?: PerFlow & { amount: number; cost: number | null };
  integers?: { bound: number | null; gap: number | null };
  /** The nodes whose variables are all zero. */
  unbuilt: string[];
  statistics: Statistics[];
  sensitivity?: Sensitivity;
  /** The sensitivity is still being worked out. */
  ranking?: boolean;
  series: SeriesInfo[];
  balances: Balance[];
}

/**
 * Arrays are little-endian 32-bit floats in base64, one entry per `stride` steps.
 * With a `quantum`, `mean` holds unsigned 16-bit levels instead, which stand for `offset + level * quantum`.
 * A thinned series (`stride` above 1) also has each entry's extremes, and evenly spaced points of its duration curve.
 */
export interface EncodedSeries {
  length: number;
  stride: number;
  mean: string;
  min?: string;
  max?: string;
  duration?: string;
  quantum?: number;
  offset?: number;
}

export interface ReportData {
  version: string;
  graph: Graph;
  results: Results;
  /** A number is the id of an equal series. */
  series: (EncodedSeries | number)[];
  /** The largest stride of any series. */
  stride: number;
  /** Whether the long series have a `quantum`. */
  rounded: boolean;
  sources: Record<string, string>;
}

export interface Scenario {
  name: string;
  /** One per entry of `SweepData.parameters`; empty where the model's value was kept. */
  settings: string[];
  status: string;
  objective: number | null;
  bound: number | null;
  gap: number | null;
  perUnit: number | null;
  message: string;
  costs: Record<string, number>;
  scalars: Record<string, number>;
}

export interface SweepData extends Setup {
  title: string;
  parameters: string[];
  scenarios: Scenario[];
  /** Whether the scenarios have names of their own, and are no mere grid of values. */
  named: boolean;
  /** By the path of a scalar or a parameter. */
  units: Record<string, string>;
  currency: string;
  per?: PerFlow;
}

export interface Run {
  id: string;
  /** Empty if it has none. */
  name: string;
  /** A later run has this name too. */
  superseded: boolean;
  model: string;
  time: string;
  status: string;
  objective: number | null;
  bound: number | null;
  gap: number | null;
  solver: string;
  horizon: number;
  overrides: string[];
  notes: string[];
}

export interface RunList {
  /** False for a model without a file. */
  kept: boolean;
  /** Oldest first. */
  runs: Run[];
  unreadable: { id: string; error: string }[];
  /** Why the last solution could not be brought back. */
  fault?: string;
}

/** A side is null where that run lacks the entry. */
export interface Change<Value> {
  path: string;
  from: Value | null;
  to: Value | null;
}

export interface FigureChange extends Change<number> {
  unit: string;
}

/** `from` and `to` are totals; `shifted` sums the differences of all steps. */
export interface SeriesChange extends FigureChange {
  peakFrom: number | null;
  peakTo: number | null;
  shifted?: number;
}

/** Each list holds only what changed. */
export interface Comparison {
  first: Run & { perUnit: string | null };
  second: Run & { perUnit: string | null };
  settings: Change<string | number>[];
  parameters: (Change<string | number> & { derived: boolean })[];
  text: { file: string; lines: { added: boolean; line: number; text: string }[] }[];
  costs: FigureChange[];
  scalars: FigureChange[];
  series: SeriesChange[];
}

export interface ViewState {
  graph?: Graph;
  results?: Results;
  /** The status of a solve without a solution, where there is no earlier one to show either. */
  failure?: string;
  runs?: RunList;
  comparison?: Comparison;
  sweep?: SweepData;
  sweeping?: boolean;
}

/** What a view in an editor can ask for. */
export type Action =
  | { action: 'solve' | 'explain' | 'choosePer' | 'showRuns' | 'sweep' | 'cancelSweep' }
  | { action: 'showRun' | 'nameRun' | 'removeRun'; run: Run }
  | { action: 'compare'; first: string; second: string };

export type ToView =
  { type: 'state'; state: ViewState } | { type: 'series'; request: number; series?: EncodedSeries; error?: string };

export type FromView =
  | { type: 'ready' }
  | ({ type: 'action' } & Action)
  | { type: 'open'; place: Place }
  | { type: 'save'; name: string; base64: string }
  | { type: 'series'; request: number; solve: number; id: number };
