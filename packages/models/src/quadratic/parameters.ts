/** The tuning of the search for users' own models. A step is one pass of an inner loop; some 100,000 fill a millisecond. */
export const QUADRATIC = {
  /** Restarts without a time limit. */
  restarts: 4,
  stepsPerYield: 100_000,
  admm: {
    iterations: 150,
    /** ρ, in units of the objective's typical change in one move. The restarts take the first values in turn. */
    firstRho: [0.1, 0.01, 0.3, 0.03],
    lastRho: 5,
    /** What a loop and the bound after it cost for each entry of the program, roughly. */
    stepsPerEntry: 100_000,
    /** Beside a search with a fast path, the loop gets this share of its steps, and always runs if it takes few. */
    share: 0.25,
    freeSteps: 3e7,
  },
  /** Where each move takes a whole evaluation: how many a restart tries, and how many pass between two yields. */
  evaluations: { perEdge: 60, least: 1000, most: 30_000, perYield: 4 },
  /** The share of those for the first tree's descent, and for moves by projection where exchanges are walled in. */
  firstShare: 0.1,
  projectionShare: 0.25,
  /** Where a fast path prices moves: the steps of a restart. */
  effort: {
    firstPerNode: 30_000,
    growth: 3,
    /** The most without a time limit, and for each second of one. A run that is cut off while hot yields nothing. */
    most: 1e8,
    mostPerSecond: 2e7,
    /** No restart needs more than this for each edge and node. */
    mostPerPair: 20_000,
  },
  /** In units of a small move's change. The restarts take the first temperatures in turn. */
  temperature: { first: [0.6, 0.3, 1.2], last: 0.04 },
  /** Shares of the steps: single exchanges, two nodes that change places, and alternating cycles. */
  moveShares: { exchange: 6, nodeSwap: 2, alternatingCycle: 2 },
  /** Moves that are sampled for the objective's scale, and the quantile that counts as a small one. */
  samples: { count: 48, small: 0.25 },
  /** The fast path keeps a record for each commodity and edge, up to this many. */
  mostFlows: 2e6,
  lagrangian: {
    /** Its steps before the first restart, and its share of a restart's steps after that. */
    firstSteps: 2e6,
    share: 0.15,
    step: { fromBest: true, firstShare: 0.1, growth: 1.1, decay: 0.66, patience: 15, leastShare: 1e-6 },
    /** The weight of the newest subgradient in their running mean. */
    smoothing: 0.05,
  },
  /** Projections take no larger weights. */
  largestWeight: 1e200,
  /** A backend that cycles must not hang the search, whose own time limit does not reach into an evaluation. */
  evaluationSeconds: 60,
};
