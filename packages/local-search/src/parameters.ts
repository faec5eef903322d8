import { InputError } from "@tree-admm/core";

/** Weights are in units of the objective's typical change. */
export interface PenaltyParameters {
  readonly first: number;
  readonly least: number;
  readonly most: number;
  /** The factor of one update on the weight of a broken limit, and on that of a limit that holds. */
  readonly growth: number;
  readonly decay: number;
  /** A further factor on all weights, in a strict update that finds any limit broken. */
  readonly strictGrowth: number;
  /** A limit is stuck once its weight has risen by this factor without its holding in between. */
  readonly stuckRise: number;
}

/** Slow adaptation keeps the limits soft while the shape of the tree forms. */
export const PENALTY: PenaltyParameters = {
  first: 0.5,
  least: 0.02,
  most: 1e9,
  growth: 1.01,
  decay: 0.9995,
  strictGrowth: 1.002,
  stuckRise: 30,
};

export interface AnnealingParameters {
  /** Attempted moves between two updates of the penalties: at least this many, and this many for each node. */
  readonly updateInterval: number;
  readonly updateIntervalPerNode: number;
  /** A run too short for this many updates makes each count for several, up to `mostRate`, and a longer one for `leastRate`. */
  readonly leastUpdates: number;
  readonly leastRate: number;
  readonly mostRate: number;
  /** From this share of the run on, the updates are strict. */
  readonly strictFrom: number;
  /** Steps of the inner loops between two yields: about a millisecond. */
  readonly stepsPerYield: number;
}

export const ANNEALING: AnnealingParameters = {
  updateInterval: 32,
  updateIntervalPerNode: 2,
  leastUpdates: 4000,
  leastRate: 1,
  mostRate: 30,
  strictFrom: 0.8,
  stepsPerYield: 100_000,
};

export interface MoveParameters {
  /** How many of each node's lightest edges are candidates. */
  readonly nearest: number;
  /** The most edges that an alternating cycle exchanges. 2 is 2-opt, and 3 includes Or-opt. */
  readonly longestChain: number;
  /** How often such a cycle draws a candidate before it gives up. */
  readonly draws: number;
  /** Chains draw among this many candidates, but for a share of them that draw among all. */
  readonly narrow: number;
  readonly wideShare: number;
  /** The share of chains that begin at a leaf, and how often that leaf changes in as many chains as there are nodes. */
  readonly leafShare: number;
  readonly leafChange: number;
}

export const MOVES: MoveParameters = {
  nearest: 24,
  longestChain: 6,
  draws: 2,
  narrow: 8,
  wideShare: 0.25,
  leafShare: 0.1,
  leafChange: 8,
};

/** For terms of which nothing is known beforehand. An exchange is open in proportion to exp(−change / temperature). */
export const CALIBRATION = {
  /** Exchanges are sampled for up to this share of a run's steps, within these counts. */
  sample: { share: 0.05, least: 40, most: 4000 },
  /** At the melting temperature so many uphill exchanges are open for each node, and at the freezing one so many. */
  open: { melting: 0.3, freezing: 0.02 },
  /** The freezing temperature is at least this share of the melting one. */
  leastFreezing: 0.04,
  /** First temperatures, in melting ones. A run takes the next, unless the one before has gained. */
  heat: { rugged: [1.25, 1], flat: [1, 0.5] },
  /** The temperature falls by this factor up to the first share of the run, and to the freezing one up to the second. */
  cooling: { slowFall: 2.2, slowUntil: 0.82, quenchFrom: 0.98 },
  /** The objective is flat from so many exchanges for each node that change nothing. */
  neutralPerNode: 0.1,
  /**
   * One weight stands for all of a term's limits, and a high one freezes the whole tree. So it adapts slowly, and
   * settles where the limits hold an eighth of the time.
   */
  penalty: { first: 1, growth: 1.0003, decay: 0.998 },
  /** After a run without a feasible tree the weights begin at least this many times higher. */
  failureGrowth: 2,
  /** Each kind of move keeps this share of the work, however seldom it is taken. */
  leastShare: 0.03,
  /** An exchange with any edge counts this many times, since the other moves keep to cheap edges and so explore less. */
  randomPreference: 4,
};

export const PLATEAU = {
  /** Shares of the work, beside 1 for all other moves. */
  shares: { exchange: 5, shed: 2.5, gather: 1 },
  /** An edge that was refused k times in a row is tried once in k + 1 draws, up to this k. */
  mostRefusals: 60,
  /** A node stops shedding edges after so many that nothing could replace. */
  mostFailures: 2,
};

/** All parameters are positive numbers. */
export function withDefaults<T extends object>(defaults: T, given: Partial<T>): T {
  const merged = { ...defaults };
  for (const key of Object.keys(given) as (keyof T & string)[]) {
    const value = given[key];
    if (!(key in defaults)) throw new InputError(`is not one of ${Object.keys(defaults).join(", ")}`, key);
    if (value === undefined) continue;
    if (!(typeof value === "number" && value > 0)) throw new InputError(`must be above 0, not ${value}`, key);
    Object.assign(merged, { [key]: value });
  }
  return merged;
}
