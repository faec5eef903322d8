import { type Adjacency, adjacency, type EdgeList, type Random } from "@tree-admm/core";
import { anneal } from "./anneal.js";
import { calibrate, sampleExchanges } from "./calibration.js";
import type { CandidateEdges } from "./candidate-edges.js";
import { geometricCooling } from "./cooling.js";
import type { EdgeFinder } from "./edge-finder.js";
import { ExchangeSearch } from "./exchange-search.js";
import { alternatingCycle } from "./moves/alternating-cycle.js";
import type { Move } from "./moves/move.js";
import { nodeSwap } from "./moves/node-swap.js";
import { plateauMoves } from "./moves/plateau.js";
import { candidateExchange, randomExchange, shortcutExchange } from "./moves/single-exchange.js";
import { CALIBRATION } from "./parameters.js";
import type { SearchProblem } from "./problem.js";

const MOVES = [randomExchange, candidateExchange, shortcutExchange, nodeSwap, alternatingCycle];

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
 * from a sample of the terms' own changes, and gives more work to the moves that were taken most in the run before.
 */
export class CalibratedAnnealing {
  private readonly candidates: CandidateEdges;
  private readonly finder: EdgeFinder;
  private readonly random: Random;
  private readonly sampled: Int32Array;
  private shares = MOVES.map(() => 1 / MOVES.length);
  private incident: Adjacency | undefined;
  private runs = 0;
  private pressure = 1;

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
    const { heat, quenchShare, penalty, failureGrowth } = CALIBRATION;
    const search = new ExchangeSearch(problem, random, {}, penalty);
    search.load(start);
    const request = { edges, steps: CALIBRATION.sample.share * steps, random };
    const sample = yield* sampleExchanges(problem, best, request, stepsPerYield);
    const { melting, freezing, weights, isFlat } = calibrate(sample, terms.length, graph.nodeCount, this.pressure);
    search.resetPenalties(melting, weights);
    const slow = geometricCooling(heat[this.runs++ % heat.length] * melting, freezing);
    const cooling = (progress: number): number => (progress < 1 - quenchShare ? slow(progress) : 0);
    const counted = MOVES.map((create) => new CountedMove(create(search, this.candidates, this.finder)));
    const moves = counted.map((move, m): [Move, number] => [move, this.shares[m]]);
    if (isFlat && graph.edgeCount > 0) {
      this.incident ??= adjacency(graph, "both");
      moves.push(...plateauMoves(search, this.incident));
    }
    yield* anneal(search, { moves, steps, cooling, stepsPerYield, offer });
    this.reshare(counted);
    this.pressure = search.best.feasible ? 1 : this.pressure * failureGrowth;
    return melting;
  }

  private reshare(moves: readonly CountedMove[]): void {
    const rates = moves.map(({ taken }, m) => taken / this.shares[m]);
    const sum = rates.reduce((a, b) => a + b);
    if (sum > 0) this.shares = rates.map((rate) => Math.max(CALIBRATION.leastShare, rate / sum));
  }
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
