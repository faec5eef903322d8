import { type Adjacency, adjacency, compareEvaluations, type EdgeList, type Random } from "@tree-admm/core";
import { anneal } from "./anneal.js";
import { calibrate, sampleExchanges } from "./calibration.js";
import type { CandidateEdges } from "./candidate-edges.js";
import { type Cooling, geometricCooling } from "./cooling.js";
import type { EdgeFinder } from "./edge-finder.js";
import { ExchangeSearch } from "./exchange-search.js";
import { alternatingCycle } from "./moves/alternating-cycle.js";
import type { Move } from "./moves/move.js";
import { nodeSwap } from "./moves/node-swap.js";
import { plateauMoves } from "./moves/plateau.js";
import { candidateExchange, randomExchange, shortcutExchange } from "./moves/single-exchange.js";
import { ANNEALING, CALIBRATION } from "./parameters.js";
import type { SearchProblem } from "./problem.js";

const MOVES = [randomExchange, candidateExchange, shortcutExchange, nodeSwap, alternatingCycle];
/** Penalties that adapt by the share of the run that has passed, however long it is. */
const EVEN_PACE = { leastRate: 1e-3 };
/** Where no tree is feasible, the weights would grow without end. */
const LARGEST_WEIGHT = 1e200;

export interface CalibratedRun {
  readonly start: EdgeList;
  /** The best tree known, around which the scales are measured. By default the start. */
  readonly best?: EdgeList;
  readonly steps: number;
  readonly stepsPerYield?: number;
  /** Receives the run's best tree before each yield, if it is new. */
  readonly offer: (tree: EdgeList) => unknown;
}

/**
 * Runs of the exchange search on terms of which nothing is known beforehand. Each takes its temperatures and penalties
 * from a sample of the terms' own changes, and learns from the run before which weights and moves serve.
 */
export class CalibratedAnnealing {
  private readonly candidates: CandidateEdges;
  private readonly finder: EdgeFinder;
  private readonly random: Random;
  private readonly sampled: Int32Array;
  private shares = MOVES.map(() => 1 / MOVES.length);
  private incident: Adjacency | undefined;
  private turn = 0;
  /** By term, the weight that the last run has found to be needed. */
  private learned: readonly number[] = [];

  constructor(candidates: CandidateEdges, finder: EdgeFinder, random: Random) {
    this.candidates = candidates;
    this.finder = finder;
    this.random = random;
    this.sampled = candidates.list();
  }

  /** The problem's terms may differ from run to run, but not its graph. Returns the melting temperature. */
  *run(
    problem: SearchProblem,
    { start, best = start, steps, stepsPerYield, offer }: CalibratedRun,
  ): Generator<void, number, void> {
    const { graph, terms = [] } = problem;
    const { random, sampled: edges } = this;
    const { heat, penalty, failureGrowth } = CALIBRATION;
    const search = new ExchangeSearch(problem, random, {}, penalty);
    search.load(best);
    const known = { objective: search.objective, violation: search.violation };
    const request = { edges, steps: CALIBRATION.sample.share * steps, random };
    const sample = yield* sampleExchanges(problem, best, request, stepsPerYield);
    const leastWeights = terms.map((_, t) => this.learned[t] ?? 0);
    const { melting, freezing, weights, isFlat } = calibrate(sample, leastWeights, graph.nodeCount);
    search.load(start);
    search.resetPenalties(melting, weights);
    const factors = isFlat ? heat.flat : heat.rugged;
    const factor = factors[this.turn % factors.length];
    const temperature = coolingBetween(factor * melting, freezing);
    const settled = terms.map(() => 0);
    const cooling = (progress: number): number => {
      // The strict updates at a run's end raise the weights far above what it takes.
      if (progress < ANNEALING.strictFrom)
        for (const [t, term] of terms.entries()) settled[t] = term.track ? 0 : search.weightsOf(term)[0];
      return temperature(progress);
    };
    const counted = MOVES.map((create) => new CountedMove(create(search, this.candidates, this.finder)));
    const moves = counted.map((move, m): [Move, number] => [move, this.shares[m]]);
    if (isFlat) {
      this.incident ??= adjacency(graph, "both");
      moves.push(...plateauMoves(search, this.incident));
    }
    const pace = terms.some(({ track }) => track) ? {} : EVEN_PACE;
    yield* anneal(search, { moves, steps, cooling, stepsPerYield, offer, ...pace });
    const hasFailed = !search.best.feasible && known.violation > 0;
    this.learned = settled.map((weight, t) =>
      Math.min(LARGEST_WEIGHT, Math.max(weight, hasFailed ? failureGrowth * weights[t] : 0)),
    );
    if (compareEvaluations(search.best, known) >= 0) this.turn++;
    this.reshare(counted);
    return melting;
  }

  private reshare(moves: readonly CountedMove[]): void {
    const rates = moves.map(
      ({ taken }, m) => ((MOVES[m] === randomExchange ? CALIBRATION.randomPreference : 1) * taken) / this.shares[m],
    );
    const sum = rates.reduce((a, b) => a + b);
    if (sum > 0) this.shares = rates.map((rate) => Math.max(CALIBRATION.leastShare, rate / sum));
  }
}

/** Slow while the tree takes its shape, then fast for what small changes are left, and at last a descent. */
function coolingBetween(first: number, freezing: number): Cooling {
  const { slowFall, slowUntil, quenchFrom } = CALIBRATION.cooling;
  const middle = first / slowFall;
  const slow = geometricCooling(first, middle);
  const fast = geometricCooling(middle, Math.min(freezing, middle / 2));
  return (progress) => {
    if (progress < slowUntil) return slow(progress / slowUntil);
    return progress < quenchFrom ? fast((progress - slowUntil) / (quenchFrom - slowUntil)) : 0;
  };
}

class CountedMove implements Move {
  taken = 0;
  private readonly move: Move;

  constructor(move: Move) {
    this.move = move;
  }

  attempt(temperature: number): boolean {
    const taken = this.move.attempt(temperature);
    if (taken) this.taken++;
    return taken;
  }
}
