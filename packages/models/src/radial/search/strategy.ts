import { EdgeList, InfeasibleError, type Run, type Splitting, type Strategy, type Work } from "@tree-admm/core";
import { whyNoRelaxation } from "../bound/assumptions.js";
import { countOperations } from "../evaluation/evaluator.js";
import { shortfallOf } from "../evaluation/objective.js";
import { cutOff } from "../feeder/dead-sections.js";
import type { Feeder } from "../feeder/feeder.js";
import { PARAMETERS } from "../parameters.js";
import { beyondReach } from "../restoration/upward-feeding.js";
import { Restorer } from "../zones/restorer.js";
import { ZoneForest } from "../zones/zone-forest.js";
import { createForest, prove } from "./proof.js";
import { Prover } from "./prover.js";
import { Reconfiguration } from "./reconfiguration.js";

const { restoration: RESTORATION } = PARAMETERS;

/**
 * ADMM and the polish look for the least objective with every bus fed that can be. Where that breaks the limits after
 * an outage, or operations rank first, the restorer follows. After each restart the proofs go on for a while.
 */
class FeederSearch {
  /** Whether there is only one configuration. */
  readonly settled: boolean;
  private readonly feeder: Feeder;
  private readonly run: Run;
  private readonly whole: Reconfiguration;
  /** The worth of all buses that can be fed. */
  private readonly reachable: number;
  /** Whether the cap allows several configurations that feed them all. */
  private readonly hasChoice: boolean;
  private restorer: Restorer | undefined;
  private readonly prover: Prover;
  /** Only the search that makes restart 0 works on a proof between its restarts. */
  private proves = false;
  /** How many restarts have ended with load shed. */
  private shedRestarts = 0;
  private freshStarts = 0;

  constructor(feeder: Feeder, run: Run) {
    const { restoring, dead, maxSwitching } = feeder;
    const dark = restoring ? beyondReach(feeder) : dead;
    this.feeder = feeder;
    this.run = run;
    this.whole = new Reconfiguration(feeder, dark, run);
    this.prover = new Prover(feeder, this.whole, run);
    this.reachable = feeder.worth.reduce((sum, worth, v) => (dark[v] ? sum : sum + worth), 0);
    const fewest = countOperations(feeder, this.whole.nearest);
    if (fewest > maxSwitching && !restoring) {
      const count = `${fewest} switching operation${fewest > 1 ? "s" : ""}`;
      throw new InfeasibleError(`to be radial and fully fed takes ${count}, and the cap is ${maxSwitching}`);
    }
    this.hasChoice = this.whole.choices.loopCount > 0 && maxSwitching >= (fewest || 2);
    this.settled = !this.hasChoice && !restoring;
  }

  *presolve(): Work {
    const { feeder, run, whole } = this;
    this.offer(whole.nearest);
    yield;
    if (feeder.restoring) this.offer(feeder.present);
    if (this.settled) return yield* prove(feeder, new ZoneForest(feeder, new Int32Array(0), whole.nearest), run);
    if (!this.hasChoice) return;
    yield* whole.relax();
    // On a large feeder this gives a fair answer long before the first restart ends.
    if (run.settings.polish) yield* whole.settle(whole.nearest);
  }

  split(restart: number): Splitting | null {
    return this.triesWhole ? this.whole.split(restart) : null;
  }

  *polish(tree: EdgeList): Work {
    const { whole } = this;
    const start = tree.toMask(this.feeder.graph.edgeCount);
    // A configuration that sheds load says little about one that feeds all.
    if (this.triesWhole) yield* whole.polish(start, this.sheds ? whole.latest : this.bestClosed);
  }

  *follow(restart: number): Work {
    const { feeder, run } = this;
    if (this.settled || (!run.settings.polish && run.best.feasible && !this.sheds && !feeder.fewestOperations)) return;
    if (feeder.fewestOperations || this.sheds) yield* this.restore(restart);
    this.proves ||= restart === 0;
    if (this.proves) yield* this.prover.takeTurn(restart, this.sheds);
  }

  prove(): Promise<void> {
    return this.prover.finish(() => this.sheds);
  }

  /** Whether buses may be left dark, and no feasible configuration is known that feeds all that can be reached. */
  private get sheds(): boolean {
    const { feeder } = this;
    const { feasible, shortfall = 0 } = this.run.best;
    return feeder.restoring && !(feasible && shortfall <= shortfallOf(feeder, this.reachable, feeder.graph.edgeCount));
  }

  private get triesWhole(): boolean {
    return this.hasChoice && (!this.sheds || this.shedRestarts % RESTORATION.wholeEvery === 0);
  }

  private get bestClosed(): Uint8Array {
    return this.run.best.tree.toMask(this.feeder.graph.edgeCount);
  }

  /** The restorer's turn, from a fresh start or the best configuration; then the objective's, for the buses that it feeds. */
  private *restore(restart: number): Work {
    const { feeder, run } = this;
    const shedBefore = this.sheds;
    const unswitched = feeder.restoring ? feeder.present : this.whole.nearest;
    // Shedding from a good configuration that feeds all finds the large loads that picking up from the dark does not.
    const starts =
      !this.hasChoice || (feeder.fewestOperations && !this.sheds) ? [unswitched] : [this.whole.latest, unswitched];
    this.restorer ??= new Restorer(feeder, createForest(feeder, this.whole, feeder.restoring), run);
    // A run of one restart gets each fresh start too, and then the best configuration.
    for (let turn = 0; turn <= (restart === 0 ? starts.length : 0) && (this.sheds || feeder.fewestOperations); turn++) {
      const fromBest = restart === 0 ? turn === starts.length : run.random.next() < RESTORATION.fromBest;
      yield* this.restorer.anneal(fromBest ? this.bestClosed : starts[this.freshStarts++ % starts.length], this.sheds);
    }
    const thorough = !this.sheds || ++this.shedRestarts % RESTORATION.wholeEvery === 0;
    if (!shedBefore || !run.best.feasible || !run.settings.polish || feeder.fewestOperations) return;
    const closed = this.bestClosed;
    const dark = cutOff(feeder, (e) => closed[e]);
    const part = new Reconfiguration(feeder, dark, run);
    yield;
    if (part.choices.loopCount > 0) yield* thorough ? part.polish(closed, closed) : part.settle(closed);
  }

  private offer(closed: Uint8Array): void {
    const tree = new EdgeList(closed.length);
    tree.assignMask(closed);
    this.run.offer(tree);
  }
}

export function planFeeder(feeder: Feeder, run: Run): Strategy {
  const search = new FeederSearch(feeder, run);
  const branches = run.settings.polish && whyNoRelaxation(feeder) === undefined;
  return {
    restarts: search.settled ? 0 : PARAMETERS[run.settings.backend ? "distFlow" : "flow"].restarts,
    deterministic: search.settled,
    // A user who names a backend gets its loop in every restart.
    shares: { ...(!run.settings.backend && PARAMETERS.shares), ...(branches && { bound: PARAMETERS.bound.share }) },
    presolve: () => search.presolve(),
    split: (restart) => search.split(restart),
    polish: (tree) => search.polish(tree),
    bound: (_, restart) => search.follow(restart),
    prove: () => search.prove(),
  };
}
