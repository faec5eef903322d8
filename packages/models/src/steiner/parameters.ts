/** The tuning of the Steiner search. A step is about one arc looked at, and a millisecond holds some 60,000. */
export const STEINER = {
  /** Restarts without a time limit. */
  restarts: 6,
  stepsPerYield: 50_000,
  shares: { admm: 0.15 },
  /** Among edges of no reduced cost, this share of the cost breaks ties. */
  tieBreak: 0.05,
  /** The steps of one restart's local search. */
  effort: {
    /** In the first restart, for each edge and node that the reductions left. */
    firstPerElement: 100,
    least: 20_000,
    /** The factor from one restart to the next. */
    growth: 5,
    /** The most without a time limit, and for each second of one. A run that is cut off while hot yields nothing. */
    most: 3e7,
    mostPerSecond: 1.4e7,
    /** No restart needs more than this for each edge and node. */
    mostPerElement: 20_000,
    /** What the bound gets on top of it. Its trees are the next restart's starts, so it has a turn in each. */
    boundShare: 0.15,
    /** The bound gets at least this much at a time, in which most easy instances are proven. */
    firstBound: 2e6,
  },
  reductions: {
    /** The tests are repeated while a round leaves at most this share of the edges. */
    progress: 0.93,
    /** Arcs that the search for a detour may look at from one node: this many, and this many for each of its edges. */
    detourSteps: 16,
    detourStepsPerEdge: 4,
    /** That search stops once it has taken this many steps, and this many for each edge that it has deleted. */
    freeSteps: 200_000,
    stepsPerDeletion: 300,
  },
  polish: {
    /** Shares of a restart's effort. The rest goes to the short runs. */
    longShare: 0.7,
    unionShare: 0.12,
    /** Temperatures, as shares of a key path's mean cost. The long runs take the hot ones in turn. */
    hot: [0.06, 0.17, 0.17],
    warm: 0.04,
    cold: 0.01,
    /** A tree takes its shape within a narrow range. So a run cools by this factor, and then quenches for this share. */
    slowCooling: 2.2,
    quenchShare: 0.25,
    /** A run that starts cool still ends this many times cooler. */
    leastCooling: 8,
    /** A run of fewer steps than this for each edge and node could not recover from full heat, and starts cooler. */
    hotPerElement: 600,
    /** For that mean, no edge counts more than this many times the median. */
    outlier: 100,
    /** A short run takes this many steps for each edge and node, but a restart has at most so many runs. */
    shortPerElement: 100,
    mostShortRuns: 24,
    /** The steps for each edge and node of the first descent, which comes before the reductions. */
    firstPerElement: 30,
    /** A start's costs are raised at random by up to this share. */
    noise: 1,
    /** Noise on single edges would average out along a path, so it is drawn for this many regions for each terminal. */
    regions: 3,
    /** The best tree is copied at most once in this many steps for each of its nodes. */
    stepsPerCopy: 20,
    /** How many good trees are kept, and how many of them a union takes besides the best and the newest. */
    eliteSize: 10,
    parents: 3,
  },
  moves: {
    /** Shares of the steps: vertex insertion, key-vertex insertion, the two eliminations, and key-path exchange. */
    shares: [4, 1, 0.4, 1, 0.7],
    /** An insertion looks this many times as far as the longest key path nearby. */
    radius: 1.25,
    /** The share of insertions that exchange key paths of equal cost. */
    ties: 0.5,
    /** The least number of key paths on a cycle that an insertion looks at. */
    keyPaths: 3,
    /** The least number of nodes from which a piece seeks another, and of steps for each hop of an insertion's search. */
    reach: 8,
    stepsPerHop: 50,
  },
  admm: {
    iterations: 50,
    /** ρ, in units of the objective per node. */
    penalty: { first: 0.02, last: 0.3 },
    /** The loop sees the most promising edges only: at least this many, and this many for each edge of the best tree. */
    leastEdges: 4000,
    edgesPerTreeEdge: 3,
    /** How promising an edge must be is estimated from about this many. */
    samples: 2000,
    /** Without terminals, the share of roots that are drawn from all prizes and not from the best tree's. */
    rootsAnywhere: 0.25,
    /** One iteration cannot yield, so a graph that stays larger than this is left to the local search. */
    mostEdges: 60_000,
  },
  relaxation: {
    /** Hildreth sweeps in one step. */
    sweeps: 10,
    /** Newton steps on one cut's multiplier end within this of the cut's limit, or after so many. */
    tolerance: 1e-3,
    mostNewtonSteps: 8,
    /** A cut is dropped after it has had no multiplier at this many cleanings in a row. */
    mostIdle: 3,
    /** A set that less than this enters gets a cut. */
    enough: 0.95,
    /** Arcs that one search for cuts may look at. */
    separationSteps: 1e6,
    /** The entries that the pool may hold for each arc, and in all. */
    entriesPerArc: 200,
    mostEntries: 4e6,
    /** Proximal-point steps for the bound: so many more each time, up to a limit. */
    rounds: { each: 40, most: 400 },
    penalty: { first: 0.3, last: 0.03 },
  },
};
