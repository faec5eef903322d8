/**
 * The tuning of the first trees and the local searches. Temperatures are in units of a typical change of the objective,
 * so the costs' unit and offset do not matter. Work is in steps, of which a millisecond holds some 100,000.
 */
export const SEARCH = {
  firstTree: {
    /** Hubs are tried until this many edges have been scanned, and at most `mostHubs` of them. */
    hubEdges: 500_000,
    mostHubs: 50,
    /** Routes are inserted over each node's so many edges of least reduced cost. */
    routeEdgesPerNode: 12,
    /** Each pass of insertion starts with the commodities that failed before, and ends after so many failures. */
    routePasses: 4,
    mostFailures: 16,
  },
  effort: {
    /** The first attempt's work for each node, and in proportion less on graphs of fewer than `fullSize` nodes. */
    stepsPerNode: 100_000,
    fullSize: 100,
    /** The keys that `network` adds to `hop` take more steps for a move, so attempts are this much longer, up to `mostSteps`. */
    furtherTerms: 6,
    /** Before the bound comes a search with this share of that work, and early in a time limit so many whole attempts. */
    opening: { share: 0.3, attempts: 2, timeShare: 0.12 },
    /** Each attempt has this many times the work of the one before. */
    growth: 1.4,
    /** Where routes are the only limit, many attempts do better than long ones. */
    routeGrowth: 1.15,
    /** Without a time limit that ends at this factor, and at this work. */
    mostGrowth: 2,
    mostSteps: 30e6,
  },
  exchange: {
    /**
     * The attempts take these in turn. Each starts from the ADMM loop's tree, the best one or the minimum one.
     * `penalty` is the limits' first weight.
     */
    schedules: [
      { first: 1, last: 0.04, penalty: 0.3, from: "loop" },
      { first: 0.25, last: 0.003, penalty: 5, from: "best" },
      { first: 1.5, last: 0.06, penalty: 0.3, from: "loop" },
      { first: 0.4, last: 0.03, penalty: 2, from: "best" },
    ],
    /**
     * In their place where routes are the only limit. The hubs decide, and an attempt keeps those that it starts with.
     * From the minimum tree, under penalties that start near nothing, each attempt finds hubs of its own.
     */
    routeSchedules: [
      { first: 0.5, last: 0.05, penalty: 0.07, from: "minimum" },
      { first: 0.8, last: 0.06, penalty: 0.1, from: "minimum" },
      { first: 0.25, last: 0.01, penalty: 5, from: "best" },
      { first: 0.35, last: 0.05, penalty: 0.05, from: "minimum" },
      { first: 1, last: 0.04, penalty: 0.3, from: "loop" },
    ],
    /**
     * In their place where rows are the only limit. The tree freezes early, so they end warm, and the weights of the few
     * rows that bind have to rise fast.
     */
    rowSchedules: [
      { first: 0.45, last: 0.1, penalty: 0.4, growth: 1.05, from: "loop" },
      { first: 0.35, last: 0.08, penalty: 1, growth: 1.05, from: "best" },
      { first: 0.5, last: 0.06, penalty: 1, growth: 1.02, from: "loop" },
    ],
    opening: { first: 0.5, last: 0.03, penalty: 1 },
    descent: { first: 0.1, last: 0.01, penalty: 5 },
    /** An exchange reroutes demands by little more than its cycle, so it changes only this part of a node's share. */
    routingUnit: 0.22,
    /** Where every node is at its degree limit, an excess hardly goes away again, so none should arise. */
    pathPenalty: { first: 30, least: 10 },
  },
  rerouting: {
    firstTemperature: 0.4,
    lastTemperature: 0.04,
    movesPerCommodity: 80,
    /** Before the bound: about how many edges each commodity gets, and its moves. */
    earlyWidth: 40,
    earlyMovesPerCommodity: 12,
    movesPerYield: 16,
    /** It is left out where the commodities' hops sum to more than this many for each node: no route can move alone. */
    mostCrowding: 2.5,
    mostLifted: 7,
    /** The chance of lifting a route that touches none of the others lifted. */
    stray: 0.1,
    /** An edge may look cheaper by up to this share, which lets one route open an edge that pays only when shared. */
    mostNoise: 0.85,
    /** A route that closes a cycle is sought again this often, each time with one more edge barred. */
    attempts: 3,
    /** What a commodity without a route costs for each hop of its limit. */
    unrouted: 10,
  },
  levels: {
    firstTemperature: 2.2,
    /** Every other attempt starts from the best tree, too cold to lose its backbone. */
    reheatTemperature: 1,
    lastTemperature: 0.12,
    /** On a large graph one slow cooling beats several quick ones, so attempts are longer and may take more of a time limit. */
    long: { fromNodes: 300, factor: 3, timeShare: 0.7 },
    /** The share of the opening search that is a descent, after which the objective tells the temperatures' unit. */
    descentShare: 0.1,
    /** The share of an attempt's work that goes to edge exchanges afterwards. */
    exchangeShare: 0.05,
  },
} as const;
