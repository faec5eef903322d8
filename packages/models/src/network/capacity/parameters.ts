/**
 * The tuning of the search over the components, the subtrees at a root. Costs are in units of the mean by which
 * the edges from a node's nearest neighbours exceed its cheapest. A step is one pass of an inner loop.
 */
export const PARAMETERS = {
  /** The most nodes that are searched together. Their costs form a dense matrix, which should fit the processor's cache. */
  regionNodes: 160,
  /** In a larger graph a region has at most this many components, so that it is often within all its limits at once. */
  regionComponents: 16,
  /** Where components are larger on average, rebuilding one costs more than the edge exchanges that would do as well. */
  largestMeanComponent: 45,
  /**
   * The share of an attempt that it takes from the edge exchanges: where minimum trees are the best components, where
   * flows cost something, and beside terms that it cannot see.
   */
  share: { alone: 0.9, withFlowCosts: 0.7, besideOthers: 0.25 },
  /** A forced edge's bonus, in multiples of the first tree's dearest edge: more than a move can gain by parting its ends. */
  forcedBonus: 10,
  /** The most passes of the descent that follows a minimum tree where flows cost something. */
  descentPasses: 3,
  /** About a millisecond. */
  stepsPerYield: 200_000,

  annealing: {
    /** A node may move to the component of one of this many nearest nodes. The nearer half set the unit of cost. */
    neighbours: 24,
    /** The unit leaves out edges that are dearer by this many times the median step from a node's first to its second, and its first. */
    outlier: { steps: 100, costs: 3 },
    temperature: { first: 0.5, last: 0.08 },
    /** Problems differ in the temperature that suits them, so the rounds take these factors in turn. */
    temperatureFactors: [0.6, 1, 0.4],
    /** A run of fewer steps for each node starts cooler, by the square root of its share of these, or it would not recover. */
    fullStepsPerNode: 150_000,
    /** The chance that a part opens a component of its own. */
    openShare: 0.03,
    /** The chances that a part is a node's subtree, or all of its component but that, in place of the node alone. */
    parts: { subtree: 0.45, complement: 0.15 },
    /** The most components in one chain. */
    mostLegs: 6,
    /** How often a component draws the part to hand on, until one leaves it within its capacity. */
    ejectionDraws: 3,
    /** A chain goes on only if it has gained this much, since its last part has yet to be paid for. */
    leastGain: 0.5,
    /** A trade is refused unpriced if its overload alone costs this much more than there is room for. */
    largestGain: 2,
    /** The weight of an overload of one mean load. It adapts so many times in a run, to keep about one tree in five feasible. */
    penalty: { first: 4, least: 0.1, growth: 1.003, decay: 0.99 },
    penaltyUpdates: 4000,
    /** What drawing a chain costs, without the trees that it spans. */
    stepsPerChain: 80,
    /** Costs of components are remembered in a table of 2 to this power entries. */
    cacheBits: 16,
  },

  ruinRecreate: {
    /** A node may take its edges to this many nearest nodes, and to this many nearest roots. */
    nearest: 16,
    nearestRoots: 4,
    /** A move removes up to so many paths, each of up to so many nodes. */
    mostStrings: 4,
    longestString: 6,
    /** The chance that an insertion overlooks a place. */
    blinkRate: 0.02,
    /** The chances that the nodes go back from the roots outwards, or the heaviest first. Else their order is random. */
    orders: { outwards: 0.55, heaviest: 0.15 },
    /** The runs take these in turn. One of fewer steps for each node starts cooler, by the root of its share. */
    firstTemperatures: [0.5, 0.8, 0.3],
    lastTemperature: 0.03,
    fullStepsPerNode: 200_000,
    /** The weight of one crossing, one edge too many, or one mean load too much. It adapts after so many moves. */
    penalty: { first: 5, least: 1, growth: 1.02, decay: 0.98 },
    movesPerUpdate: 16,
    /**
     * What an edge that the relaxation uses in full looks cheaper by, in the attempts in turn. That lasts for this share
     * of an attempt, down to one temperature; the rest starts from the other.
     */
    guidance: { bonus: [2, 1, 0, 3], hotShare: 0.6, handOver: { from: 0.08, to: 0.15 } },
  },

  recombination: {
    /** Its share of the search's steps. */
    share: 0.35,
    /** The size of the pool. */
    mostComponents: 40_000,
    mostNodes: 500_000,
    /** τ starts at 1 and is halved this often, each time after so many sweeps and with the weaker half of the pool dropped. */
    halvings: 6,
    firstSweeps: 30,
    /** The dives keep at least this many components for each node. */
    componentsPerNode: 12,
    /** Sweeps after each component that a dive fixes or rules out. */
    sweeps: 8,
    /** The smoothed relaxation overrates the cost, so a dive allows it this much more, times its discrepancies squared. */
    slack: 0.05,
  },
};
