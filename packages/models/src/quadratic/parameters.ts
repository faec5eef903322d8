/** The tuning of the search for users' own models. A step is one pass of an inner loop; some 100,000 fill a millisecond. */
export const QUADRATIC = {
  /** A MILP solver is asked for a first tree only up to this many variables and coefficients. */
  mostEntriesForSolver: 300_000,
  /** Restarts without a time limit. */
  restarts: 4,
  stepsPerYield: 100_000,
  admm: {
    iterations: 150,
    /** ρ, in units of the objective's typical change in one move. The restarts take the first values in turn. */
    firstRho: [0.1, 0.01, 0.3, 0.03],
    lastRho: 5,
  },
  /** The time of the loop and of the bounds beside a search with a fast path. */
  shares: { admm: 0.15, bound: 0.2 },
  /** Where each move takes a whole evaluation: how many a restart tries, and how many pass between two yields. */
  evaluations: { perEdge: 60, least: 1000, most: 30_000, perYield: 4 },
  /** The share of those for the first tree's descent, and for moves by projection where exchanges are walled in. */
  firstShare: 0.1,
  projectionShare: 0.25,
  /** Where a fast path prices moves: the steps of a restart. */
  effort: {
    firstPerNode: 30_000,
    growth: 3,
    /** The most without a time limit. */
    most: 1e8,
    /** No restart needs more than this for each edge and node. */
    mostPerPair: 20_000,
  },
  /** For moves by projection, in units of a small move's change. The restarts take the first temperatures in turn. */
  temperature: { first: [0.6, 0.3, 1.2], last: 0.04 },
  /** Moves that are sampled for the objective's scale, and the quantile that counts as a small one. */
  samples: { count: 48, small: 0.25 },
  /** The fast path keeps a record for each commodity and edge, up to this many. */
  mostFlows: 2e6,
  lagrangian: {
    /** Its steps before the first restart, and in each turn after that. */
    firstSteps: 2e6,
    steps: 1e7,
    step: { fromBest: true, firstShare: 0.1, growth: 1.1, decay: 0.66, patience: 15, leastShare: 1e-6 },
    /** The weight of the newest subgradient in their running mean. */
    smoothing: 0.05,
  },
  /** Projections take no larger weights. */
  largestWeight: 1e200,
  /** A backend that cycles must not hang the search, whose own time limit does not reach into an evaluation. */
  evaluationSeconds: 60,
};
