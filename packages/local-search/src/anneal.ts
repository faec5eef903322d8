import { type EdgeList, InputError, type Work } from "@tree-admm/core";
import { runAnnealing } from "./annealing-driver.js";
import type { Cooling } from "./cooling.js";
import type { ExchangeSearch } from "./exchange-search.js";
import type { Move } from "./moves/move.js";
import { ANNEALING, type AnnealingParameters, withDefaults } from "./parameters.js";

/** What drawing a move costs, in steps, even if it comes to nothing. */
const STEPS_PER_ATTEMPT = 12;
/** The moves take turns of about this many steps. */
const STEPS_PER_TURN = 1000;

export interface Annealing extends Partial<AnnealingParameters> {
  /** Each kind of move, with its share of the work. */
  readonly moves: readonly (readonly [move: Move, share: number])[];
  /** The length of the run in inner-loop steps, of which a millisecond holds some 100,000. */
  readonly steps: number;
  readonly cooling: Cooling;
  /** Receives the search's best tree before each yield, if it is new. */
  readonly offer?: (tree: EdgeList) => unknown;
}

/** Simulated annealing from the search's present tree and penalties. */
export function* anneal(search: ExchangeSearch, { moves, steps, cooling, offer, ...given }: Annealing): Work {
  const parameters = withDefaults(ANNEALING, given);
  const { strictFrom, stepsPerYield } = parameters;
  const turns = new Turns(search, moves, parameters, steps);
  const { best } = search;
  let { objective, violation } = best;
  const report = (): void => {
    if (best.objective !== objective || best.violation !== violation) offer?.(best.tree);
    ({ objective, violation } = best);
  };
  const schedule = { steps, cooling, stepsPerYield, report };
  yield* runAnnealing(
    (temperature, length, progress) => turns.run(length, temperature, progress >= strictFrom),
    schedule,
  );
  yield;
}

/** Shares the work out among the moves, and updates the penalties in between. */
class Turns {
  private readonly search: ExchangeSearch;
  private readonly moves: readonly Move[];
  /** The steps that each move gets in a round, and what it has left of them. */
  private readonly quota: Float64Array;
  private readonly credit: Float64Array;
  private readonly updateInterval: number;
  private readonly stepsPerUpdate: number;
  private readonly leastRate: number;
  private readonly mostRate: number;
  private updatedAt: number;
  private sinceUpdate = 0;

  constructor(search: ExchangeSearch, moves: Annealing["moves"], parameters: AnnealingParameters, steps: number) {
    const total = moves.reduce((sum, [, share]) => sum + share, 0);
    if (!(total > 0)) throw new InputError("must give some move a share above 0", "moves");
    this.search = search;
    this.moves = moves.map(([move]) => move);
    this.quota = Float64Array.from(moves, ([, share]) => (STEPS_PER_TURN * share) / total);
    this.credit = new Float64Array(moves.length);
    this.updateInterval = parameters.updateInterval + parameters.updateIntervalPerNode * search.graph.nodeCount;
    this.stepsPerUpdate = steps / parameters.leastUpdates;
    this.leastRate = parameters.leastRate;
    this.mostRate = parameters.mostRate;
    this.updatedAt = search.steps;
  }

  run(steps: number, temperature: number, strict: boolean): number {
    const { search, moves, quota, credit } = this;
    const began = search.steps;
    while (search.steps < began + steps) {
      for (let m = 0; m < moves.length; m++) {
        const turnEnd = search.steps + credit[m] + quota[m];
        while (search.steps < turnEnd) {
          search.steps += STEPS_PER_ATTEMPT;
          moves[m].attempt(temperature);
          if (++this.sinceUpdate >= this.updateInterval) this.update(strict);
        }
        credit[m] = turnEnd - search.steps;
      }
    }
    return search.steps - began;
  }

  private update(strict: boolean): void {
    const { search } = this;
    const rate = (search.steps - this.updatedAt) / this.stepsPerUpdate;
    search.updatePenalties(Math.min(this.mostRate, Math.max(this.leastRate, rate)), strict);
    this.sinceUpdate = 0;
    this.updatedAt = search.steps;
  }
}
