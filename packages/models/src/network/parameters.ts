/**
 * The tuning of the ADMM, the bounds and branching. Counts are for one round at the least effort. ρ and weights are in
 * units of what the limits add to the cost per edge, so the costs' unit and offset do not matter.
 */
export const PARAMETERS = {
  /** Time for each second of local search. With loads or demands the search is the hard part, and the bound settles soon. */
  shares: { admm: 0.15, bound: 1, boundWithFlows: 0.2 },
  /** A MILP solver is asked for a first tree only if the program has about this many variables or fewer. */
  firstTree: { mostColumns: 300_000 },
  /** The bound from exact projections: its steps after each restart, and their rule. */
  setBound: { steps: 200, step: { deflection: 0.7, growth: 1.1 } },
  path: {
    iterations: 200,
    /** Fewer, since an approximate projection is itself a small search. */
    iterationsWithShapes: 25,
    /** By restart. Far below 1 the routes never agree on a tree, and far above it they settle on the first. */
    firstRho: [1, 0.5, 2],
    rhoGrowth: 10,
    /** After a loop that ends within so many iterations, ρ is cut by `rhoCut`, down to this share. */
    stalledIterations: 12,
    rhoCut: 0.3,
    leastRhoShare: 0.01,
    /** ρ's unit starts at no more than this many times what the flow bound or a small reduced cost adds; that doubles each round. */
    mostFirstUnit: 2,
    /** The greedy repair takes a turn once in so many iterations, on all open edges unless there are more than these. */
    repairPeriod: 4,
    mostRepairEdges: 30_000,
  },
  blocks: {
    /** From so many hops of routes for each node on, routes must follow each other, so they share one shortlist. */
    overlappingHopsPerNode: 0.7,
    /** The bound's entries over all pairs. Each takes about 100 bytes. */
    boundEntries: 1_000_000,
    /** Above this many pairs × edges they would hardly all fit, and it makes do with few, as below. */
    mostForAll: 3e6,
    /** Where routes are too many for rerouting, a few dozen give as high a bound as all, and far sooner. */
    boundOnManyRoutes: { pairs: 36, leastEntries: 60_000, mostEntries: 400_000 },
    /** Without local search the time is the ADMM's, which on a shared shortlist gains nothing from the bound. */
    boundShareAlone: 0.1,
    /** The ADMM's entries on a shared shortlist, alone and beside local search, and the least for each pair. */
    admmEntries: 300_000,
    admmEntriesBesidePolish: 40_000,
    leastWidth: 600,
    /** The share of a pair's rank that outlasts a tree, and by how much ranks vary at random. */
    memory: 0.7,
    noise: 0.5,
  },
  layered: {
    iterations: 250,
    firstRho: [0.2, 0.1, 0.3],
    rhoGrowth: 5,
    /** The share of a link's cost that its head's block starts with as a multiplier. */
    headShare: 0.9,
    linksPerNode: 6,
    /** Past this many links, a node's block takes in only what keeps it connected. */
    linksPerBlock: 150,
    noise: 0.5,
  },
  /** ρ is in mean costs of the minimum tree. The projections see weights to a step finer than the published tolerance. */
  arcFlow: { iterations: 200, firstRho: 0.1, lastRho: 10, resolution: 2 ** -14 },
  /** Weights vary at random by `noise`, so that restarts differ, and by `tieBreak`, so that routes do not tie. */
  shortlist: { edgesPerCommodity: 150, nearEdges: 7, nearPerDegree: 4, farEdges: 4, noise: 0.3, tieBreak: 1e-3 },
  subgradient: {
    steps: 200,
    mostEffort: 4,
    /** Fewer steps on large blocks, to keep to steps × entries. */
    entriesPerRound: 2e7,
    /** Steps shrink to `lastShare` within an ascent, and each ascent starts `decay` times as long as the one before. */
    lastShare: 0.1,
    decay: 0.7,
    /** After a cycle of ascents the bound has settled, and only one round in `settledPeriod` goes on with it. */
    cycle: 12,
    settledPeriod: 4,
    /** The share of the last direction that stays in the next. */
    deflection: 0.9,
    negligibleSlope: 0.01,
  },
  smoothing: {
    /** Below so many entries subgradient steps converge as soon. The tree's marginals take n³, for each entry at most this. */
    leastEntries: 10_000,
    cubeForEachEntry: 300,
    /** Each round's sweeps, or fewer to keep to sweeps × entries; the bound is evaluated once in `checkPeriod`. */
    sweeps: 40,
    entriesPerRound: 6e6,
    checkPeriod: 5,
    /** The first temperatures, in the gap for each tree edge and for each route. They fall with 1 / sweeps. */
    treeTemperature: 0.25,
    routeTemperature: 0.06,
    halvingSweeps: 7,
    leastCooling: 0.1,
    /** A dear route gets a higher temperature, lest its probability underflow. Longer walks are left out. */
    mostTemperaturesInRoute: 300,
    mostHops: 12,
    /** A route's edges all move at once, so each goes only part of the way, and by a limited log ratio. */
    damping: 0.7,
    momentum: 0.65,
    mostRise: 3,
    mostFall: 9,
    /** It hands over to subgradient steps once a round closes less than this share of the gap. */
    leastGain: 0.005,
  },
  rows: {
    /** The bound stops separating at this many rows, and takes in the new ones after so many subgradient steps. */
    mostSeparated: 20_000,
    stepsPerSeparation: 25,
    /** The most that the convex step pays for a row's unit of excess, since a shortlist that cannot keep it proves nothing. */
    excessCost: 1e3,
  },
  elimination: {
    /** The first multipliers share out this much of each reduced cost. All of it would make every edge tie for the tree. */
    firstShare: 0.95,
    /** Rebuilding the blocks pays once at most this share of their entries is left. */
    rebuildShare: 0.9,
  },
  branching: {
    /** It waits for a good tree and good multipliers, unless a round's budget covers hundreds of nodes. */
    firstRound: 2,
    atOnceEntries: 200,
    /** Nodes × entries, which is about half of a round. Above `mostEntries` it would get nowhere. */
    entriesPerRound: 60_000,
    mostEntries: 20_000,
    /** It begins anew when this share of the gap is left. */
    restartShare: 0.6,
    /** Each node's subgradient steps, and the share of the gap by which they aim past the goal. */
    steps: 30,
    firstLength: 1.5,
    lastLength: 0.3,
    overshoot: 0.3,
    /** The first goal's share of the gap, its usual nodes, and the growth in nodes that each further goal is set to bring. */
    firstGoalShare: 0.25,
    firstNodes: 32,
    nodeGrowth: 4,
    /** So many passes before the end, the rest of the gap is divided evenly. */
    evenPasses: 3,
    /**
     * A proof is within reach if its last pass would take at most this many nodes × entries for each second left, up to
     * `longestProof` seconds. That is three times a core's speed, since early passes overrate the growth.
     */
    proofEntriesPerSecond: 4e6,
    longestProof: 1800,
    /**
     * One that takes at most this share of that, in up to so many seconds, is sure: its last two passes become one, and
     * the search waits. Beside a longer one the search costs little, and a better tree can halve it.
     */
    sureShare: 0.15,
    longestSureProof: 120,
    /** Passes too small to tell are given this many nodes × entries. */
    trialEntries: 500_000,
  },
  flowStep: {
    /** Conjugate gradient steps for each ADMM iteration, and trials for each line search. */
    steps: 8,
    trials: 6,
    /** In mean load² / ρ: what an idle or full edge conducts in the preconditioner. */
    leastConductance: 0.1,
    /** The quadratic cost that a full edge gets in addition, which makes the dual smooth. */
    smoothing: 0.1,
    /** For a backend: tangents from this share of a mean load on, this factor apart or wider to keep to their number. */
    firstTangent: 0.25,
    tangentRatio: 1.5,
    mostTangents: 12,
    /** For each mean load; above what any route to a node adds. */
    unservedCost: 1e3,
  },
  flowBound: {
    /** Steps for each round, or fewer to keep to steps × arcs. Above `mostEdges` a round would hardly take one. */
    steps: 150,
    arcsPerRound: 1e6,
    mostEdges: 300_000,
    step: { deflection: 0.7, patience: 8, leastShare: 0.002 },
  },
  loadIndexed: {
    /** It is built for flows of up to so many levels, and so many arcs over all of them. */
    mostLevels: 32,
    mostArcs: 2.5e6,
    /** A pass has so many steps, each from the best multipliers along the mean of the recent subgradients. */
    steps: 150,
    step: { deflection: 0.97, decay: 0.7, patience: 15, growth: 1.1, fromBest: true },
    /** The step's share grows by this factor between passes, since new cuts give it room. */
    regrowth: 3,
    /** A round has at most this many steps × arcs, and passes. They end once `patience` in a row close less than this share of the gap. */
    arcsPerRound: 4e7,
    passesPerRound: 30,
    leastGain: 0.002,
    patience: 6,
    /** The weight of each solution in the mean. A pass adds up to so many cuts that the mean breaks by this much. */
    averaging: 0.03,
    newCuts: 40,
    leastExcess: 0.1,
  },
  dualAscent: {
    /** Above this the layered graph is not built. */
    mostLinks: 4e6,
    /** An ascent that outlasts this work goes on in the next round. */
    linksPerRound: 4e7,
    ascentsPerRound: 4,
    /** Ascents in random orders differ, and on a small graph they are cheap: up to so many more, within this work. */
    furtherAscents: 60,
    furtherLinks: 8e6,
  },
} as const;
