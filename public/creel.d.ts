/** Numbers by the model's names. */
export type Values = Record<string, number>;
export type Series = Record<string, Float64Array>;

/** A model, and how its settings differ from a preset's. Other fields are the link's keys. */
export interface ScenarioObject {
  model?: string;
  source?: string;
  preset?: string;
  parameters?: Values;
  initial?: Values;
  time?: [number, number];
  seed?: number;
  runs?: number;
  below?: Values;
  /** The name of the harvest rule that runs follow. */
  rule?: string;
  /** The years of a game in the Manage view, and the effort in each so far. */
  game?: number;
  decisions?: number[];
  view?: "simulate" | "equilibria" | "explore" | "harvest" | "manage" | "data" | "equations" | "paper" | "gallery";
  title?: string;
  note?: string;
  embed?: boolean;
  sliders?: string[];
  pins?: ScenarioObject[];
  [key: string]: unknown;
}

/** A link, or the same as an object. */
export type Scenario = string | ScenarioObject;

/** What every call rejects with. `line` and `column` are given for model text. */
export interface CreelError extends Error {
  line?: number;
  column?: number;
}

export interface Yield {
  effort: Values;
  state: Values;
  yield: number;
  rent: number;
  extinct: string[];
  warnings: string[];
  shadowPrices?: Values;
  tax?: Values;
}

export function models(): Promise<{ id: string; title: string; presets: string[] }[]>;
export function link(s: Scenario): Promise<string>;
export function scenario(link: string): Promise<ScenarioObject>;

export function simulate(
  s: Scenario,
  options?: { times?: ArrayLike<number>; rtol?: number; seed?: number },
): Promise<{
  t: Float64Array;
  values: Series;
  /** Each firing of an `every`, `at` or `when` has the kind "event", its `line`, and the first variable that it sets. */
  events: { kind: "extinct" | "blow-up" | "undefined" | "budget" | "event"; name: string; line?: number; t: number }[];
}>;

export function ensemble(
  s: Scenario,
  options?: { runs?: number; times?: ArrayLike<number>; seed?: number; quantiles?: ArrayLike<number>; below?: Values; rtol?: number },
): Promise<{
  /** The times that every run reached. */
  t: Float64Array;
  mean: Series;
  sd: Series;
  /** A series for each quantile that was asked for. */
  quantiles: Record<string, Float64Array[]>;
  /** The share of runs that have been at or under the level by each time. */
  below: Series;
  /** Why the series end early, if they do. */
  notes: string[];
}>;

/** Every harvest rule on the same draws, in the order of their lines. */
export function strategies(
  s: Scenario,
  options?: { runs?: number; seed?: number; discount?: number; below?: Values },
): Promise<{ name: string; meanCatch: number; catchVariation: number; presentValue: number; finalStock: Values; risk: number }[]>;

export function equilibria(s: Scenario): Promise<{
  points: { name: string; state: Values; stability: "stable" | "unstable" | "marginal"; eigenvalues: [number, number][] }[];
  complete: boolean;
  continuum: boolean;
  region: Record<string, [number, number]>;
  notes: string[];
}>;

export interface Cycle {
  name: string;
  period: number;
  stability: "stable" | "unstable" | "marginal";
  multipliers: [number, number][];
  /** Of each variable and formula that repeats with the cycle. */
  min: Values;
  max: Values;
  mean: Values;
  orbit: { t: Float64Array; values: Series };
}

/** `forcing` is the period of the model's seasons or events. */
export function cycles(s: Scenario): Promise<{ cycles: Cycle[]; forcing: number | null; notes: string[] }>;

/** The largest Lyapunov exponent of the run, per unit of time or per step. */
export function lyapunov(s: Scenario): Promise<{ exponent: number; error: number; chaotic: boolean; duration: number; notes: string[] }>;

/** For a linear model that steps, such as a Leslie matrix. `elasticities` are those of the growth rate to each parameter. */
export function demography(s: Scenario): Promise<{
  growthRate: number;
  stableDistribution: Record<string, number>;
  reproductiveValues: Record<string, number>;
  transitions: { from: string; to: string; value: number; elasticity: number }[];
  elasticities: Record<string, number>;
  periodic: boolean;
  words: string;
}>;

export function criticalDelays(
  s: Scenario,
  options: { parameter: string; to: number },
): Promise<{ points: { state: Values; crossings: { delay: number; omega: number; direction: 1 | -1 }[]; sampled: boolean }[] }>;

export type BifurcationKind = "fold" | "transcritical" | "pitchfork" | "hopf" | "flip" | "torus" | "kink" | "collapse" | "cycle-fold" | "cycle-branch" | "homoclinic";

export function bifurcations(
  s: Scenario,
  options: {
    parameter: string;
    from?: number;
    to?: number;
    cycles?: boolean;
    map?: { parameter: string; from?: number; to?: number; size?: number; show?: string };
  },
): Promise<{
  branches: { value: Float64Array; state: Series; stability: "stable" | "unstable" | "marginal" }[];
  cycles: { value: Float64Array; period: Float64Array; stability: Cycle["stability"]; min: Series; max: Series; mean: Series }[];
  points: {
    kind: BifurcationKind;
    value: number;
    state: Values;
    omega: number | null;
    onset: "gentle" | "jump" | "undecided" | null;
    /** Only where it is a cycle that changes. */
    period: number | null;
    words: string;
  }[];
  notes: string[];
  map?: {
    x: Float64Array;
    y: Float64Array;
    values: Float64Array;
    outcomes: string[];
    curves: { kind: BifurcationKind; x: Float64Array; y: Float64Array }[];
    points: { kind: "cusp" | "bogdanov-takens" | "bautin"; x: number; y: number; words: string }[];
  };
}>;

/** The points of an orbit diagram. Each series of `state` has `steps` numbers for each `value`. */
export function orbits(
  s: Scenario,
  options: { parameter: string; from?: number; to?: number; size?: number; transient?: number; steps?: number },
): Promise<{ value: Float64Array; state: Series }>;

export function economics(
  s: Scenario,
  options?: { discount?: number; path?: boolean; min?: Values; max?: Values; floor?: Values },
): Promise<{
  msy: Yield | null;
  mey: Yield | null;
  openAccess: Yield | null;
  optimal: Yield | null;
  /** For a fishery with seasons or regular events: means over one period. */
  periodic: { period: number; msy: Yield | null; mey: Yield | null; openAccess: Yield | null } | null;
  /** The stable cycle with the largest mean catch along one fleet's effort, in a flow that nothing forces. */
  cycle: {
    effort: Values;
    period: number;
    state: Values;
    yield: number;
    leastYield: number;
    mostYield: number;
    rent: number;
    exceedsMsy: boolean;
  } | null;
  path: {
    t: Float64Array;
    effort: Series;
    values: Series;
    presentValue: number;
    constantPresentValue: number | null;
    converged: boolean;
  } | null;
  reasons: Record<string, string>;
  /** Which totals are conserved, in words. The results are for their starting values. */
  notes: string[];
}>;

/** A file's text, or its bytes. */
export type Contents = string | ArrayBuffer | ArrayBufferView | Blob;

/** The answers to what a table cannot settle by itself. */
export interface TableOptions {
  decimal?: "point" | "comma";
  dates?: "dmy" | "mdy";
  /** Cells to read as gaps, such as `"<0.5"`. */
  gaps?: string[];
  /** Reads a time column of a spreadsheet's counts of days as dates. */
  serials?: boolean;
  /** The name of a workbook's sheet. By default, the first that has a table. */
  sheet?: string;
}

export function readTable(file: Contents, options?: TableOptions): Promise<{ columns: Record<string, (number | null)[]>; notes: string[] }>;

export function fit(
  s: Scenario,
  options: TableOptions & {
    data: Contents;
    time: string;
    observe: Record<string, string>;
    inputs?: Record<string, string>;
    free: string[];
    error?: "normal" | "lognormal";
    /** How long to run the fitted model on after the last row, and parameters' values for that time. */
    project?: number;
    future?: Values;
  },
): Promise<{
  estimates: Values;
  intervals: Record<string, [number, number] | null>;
  sumOfSquares: number;
  msy: { estimate: number; interval: [number, number] | null } | null;
  warnings: string[];
  projection?: { t: Float64Array; values: Series; words: string };
}>;

export function importOde(file: Contents): Promise<{ source: string; notes: string[] }>;
export function exportCode(s: Scenario, language: "python" | "r" | "octave" | "xpp"): Promise<string>;

declare const creel: Omit<typeof import("./creel.js"), "default">;
export default creel;
