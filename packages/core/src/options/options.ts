import type { MilpSolver, QpBackend } from "../contracts/qp.js";
import { InputError } from "../errors.js";
import { usableBackend } from "../programs/usable-backend.js";
import type { ResultEdge } from "../result/result.js";
import { type Warn, warnOnce } from "../warn.js";
import { warnOfUnknownOptions } from "./unknown-options.js";

export type Phase = "presolve" | "admm" | "polish" | "bound" | "proof";

export interface Progress {
  readonly phase: Phase;
  readonly restart: number;
  /** Counted over all restarts. */
  readonly iteration: number;
  readonly seconds: number;
  /** Of the best feasible tree so far. */
  readonly objective: number | null;
  readonly bound: number | null;
  /** These three are the ADMM loop's, and null in the other phases. */
  readonly rho: number | null;
  readonly primalResidual: number | null;
  readonly residual: number | null;
  /** In a distributed run: how far the agents are from each other. */
  readonly disagreement?: number;
  /** With the option `trace`: the iterations since the last event. */
  readonly iterates?: readonly IterateRecord[];
}

/** One iteration of the ADMM loop. */
export interface IterateRecord {
  readonly iteration: number;
  readonly rho: number;
  readonly residual: number;
  readonly primalResidual: number;
  readonly disagreement?: number;
  /** Of its own tree, feasible or not. Null among agents where no model is at hand. */
  readonly objective: number | null;
  readonly violation: number | null;
  /** ‖w‖, or that of each agent in this thread. */
  readonly norms: readonly number[];
}

export interface SolveOptions {
  /** Seconds. Restarts go on until then; without it the work is bounded by counts and one seed gives one result. */
  readonly timeLimit?: number;
  /** ADMM iterations over all restarts. */
  readonly maxIterations?: number;
  readonly restarts?: number;
  /** Stop once (objective − bound) / |objective| is this small. */
  readonly gap?: number;
  /** False goes on although the bound shows that the best tree is good enough, to watch the iteration to its end. */
  readonly stopAtBound?: boolean;
  /** Have the progress events carry every iterate. */
  readonly trace?: boolean;
  readonly seed?: number;
  /** One of the model's splittings. */
  readonly formulation?: string;
  /** Solves the convex step as a QP, in place of the model's own solver. */
  readonly backend?: QpBackend;
  /** The penalty, in the objective's unit: fixed, unless `penalty` says otherwise. */
  readonly rho?: number;
  readonly penalty?: "fixed" | "growing" | "balancing";
  /** A restart ends when ‖Δμ‖ + ‖Δ(w, x)‖ falls below this. */
  readonly tolerance?: number;
  /** The first restart's starting point. An earlier result makes a warm start. */
  readonly start?: "ones" | "random" | { readonly edges: readonly ResultEdge[] };
  readonly polish?: boolean;
  readonly repair?: boolean;
  /** The published method: one run from w₀ = 1 at a fixed ρ on all edges, without repair or polish. */
  readonly preset?: "paper";
  /** Go on until optimality is proven, with `milp` or else the backend's own MILP solver. */
  readonly exact?: boolean;
  /** Also asked for a first tree when the search finds none. */
  readonly milp?: MilpSolver;
  readonly signal?: AbortSignal;
  /** Called many times a second. */
  readonly onProgress?: (progress: Progress) => void;
  /** By default each warning goes to the console, once. */
  readonly warn?: Warn;
}

const DEFAULTS = {
  timeLimit: Infinity,
  maxIterations: Infinity,
  gap: 0,
  seed: 1,
  tolerance: 1e-4,
  polish: true,
  repair: true,
  exact: false,
  warn: warnOnce,
};
const PAPER: SolveOptions = {
  formulation: "flow",
  rho: 1,
  penalty: "fixed",
  start: "ones",
  restarts: 1,
  polish: false,
  repair: false,
};

/** The options with their defaults filled in. */
export type Settings = SolveOptions & Readonly<typeof DEFAULTS>;

const isCount = (value: number): boolean => Number.isSafeInteger(value) && value >= 0;
const NUMBERS = {
  timeLimit: ["a number of seconds, at least 0", (value: number) => value >= 0],
  maxIterations: ["a whole number, at least 0", (value: number) => isCount(value) || value === Infinity],
  restarts: ["a whole number, at least 1", (value: number) => isCount(value) && value >= 1],
  gap: ["at least 0", (value: number) => value >= 0],
  seed: ["a whole number", Number.isSafeInteger],
  rho: ["above 0", (value: number) => value > 0 && value < Infinity],
  tolerance: ["at least 0", (value: number) => value >= 0],
} as const;
const WORDS = { penalty: ["fixed", "growing", "balancing"], preset: ["paper"], start: ["ones", "random"] } as const;

const KEYS = [
  ...new Set([DEFAULTS, NUMBERS, WORDS].flatMap(Object.keys)),
  ...["formulation", "backend", "milp", "signal", "onProgress", "stopAtBound", "trace"],
  // The same object serves as the `ModelEnvironment`, and holds the options of agents.
  ...["projections", "terms", "ignoreLimits", "agents", "async", "staleness", "disclose", "faults"],
];

/** Checks the options and fills in the preset and the defaults. */
export function resolveOptions(options: SolveOptions): Settings {
  const { backend, warn } = options;
  warnOfUnknownOptions("a solve", options, KEYS, { warn });
  for (const [key, [expected, holds]] of Object.entries(NUMBERS)) {
    const value = options[key as keyof typeof NUMBERS];
    if (value === undefined || (typeof value === "number" && holds(value))) continue;
    throw new InputError(`must be ${expected}, not ${String(value)}`, key);
  }
  for (const [key, words] of Object.entries<readonly string[]>(WORDS)) {
    const value = options[key as keyof typeof WORDS];
    if (typeof value !== "string" || words.includes(value)) continue;
    throw new InputError(`must be ${words.join(" or ")}, not ${JSON.stringify(value)}`, key);
  }
  const given: SolveOptions = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
  return {
    ...DEFAULTS,
    ...(options.preset === "paper" ? PAPER : {}),
    ...given,
    ...(backend && { backend: usableBackend(backend, warn) }),
  };
}
