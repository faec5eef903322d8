/** The tuning of the search among optional nodes. A step is about one node or arc looked at. */
export const OPTIONAL = {
  /** Restarts without a time limit. */
  restarts: 8,
  /** The time of the ADMM loop and of the bound, for each second of local search. */
  shares: { admm: 0.05, bound: 1 },
  stepsPerYield: 100_000,
  /** First trees lie between the minimum tree, at 0, and the shortest routes, at 1. */
  routeShares: [0.3, 1],
  /** The Steiner problem that leaves out all limits gets this many slices at first, and then in each turn of the bound. */
  steiner: { firstSlices: 60, slices: 100 },
  moves: {
    /** A node's cheapest edges are tried, and for this share of the moves any of them. */
    nearest: 12,
    wideShare: 0.05,
    /** A path over unbuilt edges sees their costs raised at random by up to this share, and settles at most so many nodes. */
    noise: 0.6,
    mostSettled: 200,
    /** The chance that such a path passes over a node of the tree, and goes on to another. */
    passShare: 0.35,
    /** Around a new path, prizes are sought among up to this many nodes, for this share of the moves. */
    mostHarvested: 300,
    harvestShare: 0.5,
    /** The share of the removals that also add a prize elsewhere. */
    swapShare: 0.25,
  },
  polish: {
    /** The best tree is improved on while a restart gains this share of its objective, and again after so many new trees. */
    leastGain: 1e-3,
    turnsPerReturn: 4,
    /** A new tree's costs are raised at random by up to this share, and lowered to `usedShare` where the bound takes them. */
    noise: 1,
    usedShare: 0.05,
    mostRouteShare: 0.5,
  },
  annealing: {
    /** A run tries each of its region's choices this often: an unbuilt edge that closes a cycle, or an optional prize. */
    visits: 30,
    /** The choices in a region, drawn between these on a logarithmic scale. */
    region: { least: 20, most: 400 },
    /** Temperatures, as shares of a key path's mean cost. The first is drawn like the region's size. */
    hot: { least: 0.7, most: 12 },
    cold: 0.07,
    /** The last share of a run is a descent, and the limits get strict before it. */
    quenchShare: 0.1,
    strictFrom: 0.7,
    /** A stage counts for this many updates of the penalties. */
    penaltyRate: 10,
    /** The runs of a restart try each choice of the whole graph about this often, and take at most so many steps. */
    visitsPerRestart: 400,
    mostSteps: 2e7,
    /** The best tree is offered once this many steps for each node have passed. */
    stepsPerOffer: 100,
  },
  bound: {
    /** Larger problems get only the bound of the Steiner problem. */
    mostEdges: 200_000,
    mostChains: 20_000,
    stepsPerTurn: 2e7,
    /** Dual ascents whose cuts get multipliers, and the most steps of each. */
    ascents: 2,
    mostAscentSteps: 2e7,
    /** A source's loads form so many groups that their number times the chains' is `groupWork`, within the two limits. */
    groupWork: 20_000,
    leastGroups: 4,
    mostGroups: 200,
    /**
     * Each step leaves from the best multipliers, along nearly the whole sum of the subgradients so far, as in the
     * volume algorithm. That sum is long, so the steps aim at `overshoot` times the gap.
     */
    rule: {
      deflection: 0.9995,
      fromBest: true,
      firstShare: 0.05,
      growth: 1.2,
      decay: 0.7,
      patience: 10,
      leastShare: 1e-6,
    },
    overshoot: 30,
    /** The gap that they assume lies between these shares of the value. */
    narrowestGap: 1e-5,
    widestGap: 0.2,
    /** The ascent has stalled when so many evaluations close less than this share of the gap. */
    evaluationsPerCheck: 200,
    stall: { beforeBranching: 0.1, alone: 0.002 },
  },
  branching: {
    /** Up to this many chains, branching soon gains more than the ascent. */
    mostChains: 100,
    /** A node's evaluations, and the share of its first step. */
    evaluations: 40,
    firstShare: 0.05,
    /** What a branch counts for where the ascent has not wavered, against ¼ where it has wavered most. */
    settledWeight: 0.001,
    /** The memory of the open nodes. */
    mostBytes: 1e8,
    /** With the option `exact`, it gets this many steps before a solver does, and at most this share of the time left. */
    proofSteps: 2e9,
    proofShare: 0.5,
  },
  admm: {
    iterations: 40,
    /** The first ρ, in mean costs of the best tree's edges, for the restarts in turn; and the factor by which it grows. */
    firstRho: [1, 0.3, 3],
    rhoGrowth: 10,
    /** One iteration cannot yield, so a larger graph is left to the local search, and further routes get no block. */
    mostEdges: 60_000,
    mostRouteEntries: 200_000,
    /** What a row's excess may cost, in the same unit as ρ. */
    excessCost: 100,
  },
};
