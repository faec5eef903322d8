import { growingPenalty, RootedTree, type Run, type Strategy } from "@tree-admm/core";
import { treeCandidates } from "../shared/rooted-trees.js";
import { SensorAnnealer } from "./annealer.js";
import { DrainBound } from "./bound.js";
import { type CandidateParents, candidateProjection, rankCandidates } from "./candidates.js";
import { PARAMETERS } from "./parameters.js";
import type { SensorProblem } from "./problem.js";
import { CheapestRoutes } from "./routes.js";
import { RoutingStep } from "./routing-step.js";
import { greedyTree, refuteByCounting } from "./start.js";

const { admm, annealing, perSecond } = PARAMETERS;

/** A schedule that is cut off before its end yields little, so a short time limit gets a shorter one. */
function effort(
  count: { perSensor: number; least: number; most: number },
  sensors: number,
  affordable: number,
): number {
  return Math.max(count.least, Math.min(count.most, count.perSensor * sensors, affordable));
}

/** Each node's metres to a sink, with every link stretched at random by up to `noise` times its length. */
function metresToSinks(problem: SensorProblem, noise: number, { random }: Run): Float64Array {
  const { length, neighbours } = problem;
  const routes = new CheapestRoutes({ ...problem, hops: Infinity });
  // Nodes at one spot still need an order.
  const least = 1e-6 * length.reduce((longest, metres) => Math.max(longest, metres), 1);
  const stretch = Float64Array.from(problem.isSink, () => 1 + noise * random.next());
  neighbours.edge.forEach((link, arc) => {
    routes.weight[arc] = (least + length[link]) * stretch[neighbours.node[arc]];
  });
  routes.compute();
  return routes.distance;
}

/** The shares of a warm start may lie on links that are no candidates, and those of "ones" do not add up to 1. */
function normalizeShares({ order, start }: CandidateParents, shares: Float64Array): void {
  for (let i = 0; i < order.length; i++) {
    const own = shares.subarray(start[i], start[i + 1]);
    const sum = own.reduce((total, share) => total + share);
    own.set(own.map((share) => (sum > 0 ? share / sum : 1 / own.length)));
  }
}

function scaledToOne(values: Float64Array): Float64Array {
  const highest = values.reduce((most, value) => (value < Infinity ? Math.max(most, value) : most), Number.MIN_VALUE);
  return values.map((value) => Math.min(1, value / highest));
}

export function planSensor(problem: SensorProblem, run: Run): Strategy {
  const { sensors, sinks, fewestHops, maxDegree } = problem;
  const { length } = sensors;
  const { timeLimit } = run.settings;
  const iterations = effort(admm.iterations, length, Math.ceil((perSecond.sensorIterations * timeLimit) / length));
  const moves = effort(annealing.moves, length, perSecond.moves * timeLimit);
  const sinkLinks = Math.min(sensors.filter((v) => fewestHops[v] === 1).length, sinks.length * maxDegree);
  const firstRho = Math.min(admm.highestFirstRho, (admm.rho.first * sinkLinks ** 2) / length);
  const annealer = new SensorAnnealer(problem, run);
  const bound = new DrainBound(problem);
  const rooted = new RootedTree(problem.graph, problem.sinks);

  /** Later restarts rank a sensor farther out when the bound's multipliers show that its routes are congested. */
  const distances = (restart: number): Float64Array => {
    if (restart === 0) return metresToSinks(problem, 0, run);
    const congestion = scaledToOne(bound.potentials(run.best.objective));
    const { congestionWeight, noise } = PARAMETERS.candidates;
    const weight = congestionWeight * run.random.next();
    return scaledToOne(metresToSinks(problem, noise, run)).map((metres, v) => metres + weight * congestion[v]);
  };

  return {
    restarts: PARAMETERS.restarts,
    shares: PARAMETERS.shares,
    candidates: treeCandidates(problem.graph, { roots: sinks }),
    *presolve() {
      refuteByCounting(problem);
      run.offer(greedyTree(problem));
      yield* bound.raise(run, 0);
    },
    split(restart) {
      const { tree, feasible, objective } = run.best;
      rooted.assign(tree);
      const drain = feasible ? objective : Infinity;
      const candidates = rankCandidates(problem, distances(restart), rooted, drain, run.random);
      return {
        blocks: [candidateProjection(problem, candidates)],
        edges: candidates.link,
        convex: new RoutingStep(problem, candidates),
        penalty: growingPenalty(firstRho, admm.rho.last * sinkLinks, iterations),
        iterations,
        start: "random",
        initialize: (shares) => normalizeShares(candidates, shares),
      };
    },
    polish: (tree, restart) =>
      annealer.anneal(tree, moves, annealing.temperatureFactors[restart % annealing.temperatureFactors.length]),
    bound: () => bound.raise(run, PARAMETERS.bound.rounds),
  };
}
