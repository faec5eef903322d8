/** The tuning of the feeder search. Numerical tolerances stand beside their formulas. */
export const PARAMETERS = {
  /** The loop's time for each second of local search. */
  shares: { admm: 0.15 },
  /** ADMM on the model's own convex step. */
  flow: {
    restarts: 12,
    iterations: 160,
    /** ρ's first and last value, in units of the meshed network's cost for each loop. */
    penalty: { from: 0.001, to: 0.1 },
    /** κ as a share of a loop's mean resistance, and the width of the noise in log κ that makes restarts differ. */
    kappa: { share: 0.15, scatter: 1.5 },
    /** The first multipliers level off at this size, since an iteration can take back only about 1 of it. */
    firstDual: 2,
    /**
     * A power flow costs several iterations, so only one tree in `longest` is evaluated. Without a polish to follow,
     * the stride is the number of buses over `buses`.
     */
    stride: { buses: 1000, longest: 8 },
    /** The switching cap's multiplier grows or shrinks by this in each iteration, to cross ρ's range in 25 of them. */
    capFactor: 1.2,
  },
  /** ADMM with linearised DistFlow on a QP backend, whose iterations are far slower. */
  distFlow: {
    restarts: 2,
    iterations: 60,
    /** ρ's first and last value, in units of a good configuration's cost for each loop. */
    penalty: { from: 0.5, to: 10 },
    /** The cost of passing a limit by its whole size, in units of a good configuration's cost. */
    slackCost: 20,
  },
  /** The iterated local search. It is unguided where limits bind or the objective has a part that the currents lack. */
  polish: {
    /** The rounds before the recombination, and again after it. */
    rounds: { perTie: 1.5, least: 20, unguidedFactor: 3 },
    /** The share of the rounds that kick at random instead of annealing, and the most exchanges in a kick. */
    kicks: { guided: 0.15, unguided: 0.5, most: 4 },
    /** The most ties that a round works on. */
    region: { annealed: 60, kicked: 12 },
    /** An annealing's first temperature lies in this range, as a share of the cost of the region's mean loop. */
    temperature: { least: 0.005, most: 0.2 },
    /** The last temperature's share of the first, the sweeps between them, and the most at temperature 0. */
    schedule: { cooling: 0.1, sweeps: 30, quenching: 20 },
    /** How far the current model may be wrong about an exchange, as a share of its loop's cost. */
    modelError: 0.01,
    /** How many exchanges of a loop get a power flow. */
    breadth: { guided: 2, unguided: 6 },
    /** The width of the noise in log cost by which operations above the cap are taken back, so that rounds differ. */
    trimNoise: 2,
  },
  /** The annealing that sheds load or saves operations. Its energies are in units of a mean zone's load. */
  restoration: {
    /** While load is shed, each annealing takes `growth` times these steps more than the last, up to `longest` times. */
    steps: { perLink: 15, least: 2000, growth: 0.5, longest: 4 },
    /** The share of the moves that are drawn among the open links. */
    atOpenLinks: 0.6,
    /** The range of the first temperature, and the last. */
    temperature: { least: 0.1, most: 0.8, last: 0.03 },
    /** The range of an operation's cost, where operations count. */
    operationCost: { least: 0.05, most: 1 },
    operationCostWhileShedding: { least: 0.003, most: 0.15 },
    /** In temperatures, for a mean zone's share of the objective: less loss leaves more room within the limits. */
    lossWeight: 0.3,
    /** The most, in temperatures, that a move is expected to gain by that. */
    lossGain: 1,
    /** The excess counts in percent, so that a weight of 1 prices 1% like a zone left dark. */
    perExcess: 100,
    penalty: { first: 0.1, growth: 1.01, decay: 0.98, least: 1e-4, most: 1e6 },
    /** The shares of the pick-ups that also shed a zone, and of the exchanges that take back an operation. */
    swaps: 0.4,
    reverts: 0.3,
    /** How many zones around the dark and the overloaded ones take part. */
    reach: 300,
    /** The share of the annealings that start from the best configuration. */
    fromBest: 0.5,
    /** While load is being shed, one restart in so many tries again to feed every bus, and one polishes the best in full. */
    wholeEvery: 4,
  },
  /** The branch and bound. Its work grows by about a factor with each loop or operation. */
  enumeration: {
    /** Its recursion is as deep as there are links. */
    mostLinks: 500,
    /** With more it has no chance to end, and does not start. */
    mostConfigurations: 2e7,
    /** With dark buses there are about this many times more for each link, of which an operation opens up so many. */
    perShedLink: 1.15,
    shedLinksPerOperation: 8,
    /** The slices that it gets after a restart: while load is shed or nothing is feasible; else after the first, and others. */
    slices: { open: 200, first: 15, later: 1 },
    workPerYield: 40_000,
  },
  /** The branch and bound on the relaxation of DistFlow. */
  bound: {
    /** Its time for each second of local search; and the slices of a turn: after the first restart, and after others. */
    share: 1,
    slices: { first: 100, later: 20 },
    /** A node's most rounds, each of which narrows the ranges so many times and then takes so many steps of the ascent. */
    root: { rounds: 8, narrowings: 3, steps: 300 },
    node: { rounds: 2, narrowings: 1, steps: 15 },
    /** A further round needs the last one to have disallowed this share of the states in doubt. */
    leastDisallowed: 0.15,
    stepRule: { deflection: 0.5, firstShare: 0.5, growth: 1.1, decay: 0.5, patience: 3 },
    /** The ascent aims at this much above the cutoff, so that it passes it. */
    overshoot: 0.002,
    /** In the choice of a cut: the weight of the voltages, and what is added to each λ. */
    cut: { voltage: 1, price: 0.01 },
    /** The most ways to open parallel branches singly, entries of laterals, and numbers that the open nodes keep. */
    mostOpenings: 27,
    mostEntries: 1e6,
    mostNumbers: 2e7,
  },
  /** Each outage of a study gets a short search, since there are as many as branches; those that shed load get more. */
  contingencies: { restarts: 1, furtherRestarts: 7 },
  /** In visits of a bus: a power flow at one bus; a millisecond; and the work at each bus that pays for an offer. */
  work: { powerFlow: 20, perYield: 100_000, perOffer: 200 },
  /** A step of the switching order prices the waiting ties in batches, and gives a power flow to the best of each. */
  ordering: { batch: 16, batches: 8, attempts: 6 },
} as const;
