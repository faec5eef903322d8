/** The tuning of the sensor search. A sensor's drain is the share of its battery that it spends in a round. */
export const PARAMETERS = {
  /** Without a time limit. */
  restarts: 4,
  /** On a large field the annealer needs the loop's tree, so that is never cut short. */
  shares: { admm: 2 },
  /** What a restart may take of each second of a time limit, as counts, so that the clock steers nothing. */
  perSecond: { sensorIterations: 400_000, moves: 800_000 },

  candidates: {
    /** The most parents that a sensor may choose among, which keeps an iteration linear in the sensors. */
    mostParents: 16,
    /** Under a degree limit k a level could hold k − 1 times the last; half a child less leaves the sensors a choice. */
    spareDegree: 1.5,
    /** After the first restart, links are lengthened at random by up to this share, to vary the ranking. */
    noise: 0.5,
    /** The most weight of the bound's congestion against distance, both scaled to 1. */
    congestionWeight: 6,
  },

  admm: {
    iterations: { perSensor: 20, least: 100, most: 1500 },
    /** With n sensors and k links into the sinks, those links begin to settle at ρ = first · k²/n, and leaves by last · k. */
    rho: { first: 0.01, last: 0.2 },
    /** Where long links, not heavy loads, decide the lifetime, a higher start would fix them at once. */
    highestFirstRho: 0.03,
    /** The largest drain is smoothed to the drains' p-norm, with p = 2 to this power. */
    normSquarings: 4,
    /** The gradient of an unused arc is cut off at this multiple of the norm, since its p-th power would swamp the rest. */
    largestDrainRatio: 2,
    /** The weight of a node's squared number of children too many. A sink's limit shapes the whole tree. */
    degreeWeight: { sensor: 0.02, sink: 0.6 },
    /** A sensor counts as carrying at least this share of the mean traffic, so that its step stays finite. */
    leastLoadShare: 0.1,
    /** Backtracking on the reciprocal step length: each step first tries a longer one, then halves it until it descends. */
    damping: { relax: 0.85, backtrack: 2, least: 1e-6, most: 1e9, attempts: 20 },
  },

  annealing: {
    moves: { perSensor: 6000, least: 40_000, most: 10_000_000 },
    /** Moves between two updates of the temperature and the penalty: about a millisecond. */
    movesPerStage: 1024,
    /** In units of the energy that one more sensor's traffic adds at the sensor that dies first. */
    temperature: { first: 0.3, last: 0.03 },
    /** Fields differ in the temperature that suits them, so the restarts take these factors in turn. */
    temperatureFactors: [1, 3, 0.5, 2],
    /** The energy of being above the target drain at all, which favours fewer such sensors. */
    overTargetEnergy: 0.5,
    /** The weight of the fourth powers, which steer traffic away from sensors that are close to the target. */
    quarticWeight: 0.1,
    /** The penalty of a hop or link too many follows how often the tree is feasible, within these limits. */
    penalty: { least: 0.3, first: 3, most: 1e6, factor: 1.2 },
    /** The chance that a reversed path goes on by one more link: about three on average. */
    reversalGrowth: 0.7,
  },

  bound: {
    /** Rounds of bisection and ascent in each restart. */
    rounds: 6,
    /** Enough to narrow the drain to 2⁻²⁴ of the gap. */
    bisections: 24,
    /** A bisection is skipped unless the multipliers raise the bound by this share of the gap. */
    leastGain: 1e-5,
    /** The multipliers are trained on a drain this far along from the bound to the best tree. */
    targetShare: 0.3,
    stepsPerRound: 60,
    /** Step k has length scale / (offset + k)^decay. A decay in (½, 1] makes the steps' sum diverge and their squares' converge. */
    step: { scale: 0.25, offset: 10, decay: 0.6 },
    /** A multiplicative step cannot lift a multiplier from 0, so they start and stay above it; the largest is 1. */
    multiplier: { firstLeast: 0.02, least: 1e-6 },
  },
} as const;
