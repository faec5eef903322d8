import type { Run, Splitting, Work } from "@tree-admm/core";
import { meshBound } from "../bound/mesh-bound.js";
import { ExchangeTree } from "../exchange/exchange-tree.js";
import { Polisher } from "../exchange/polisher.js";
import { type Choices, findChoices, lightestConfiguration } from "../feeder/choices.js";
import type { Feeder } from "../feeder/feeder.js";
import { CurrentModel } from "../splitting/current-model.js";
import { distFlowSplitting } from "../splitting/distflow-splitting.js";
import { flowSplitting, meanLoopResistance } from "../splitting/flow-splitting.js";
import { MeshFlow } from "../splitting/mesh-flow.js";

/** The search for the best radial configuration that feeds every bus but the `dark` ones. */
export class Reconfiguration {
  readonly choices: Choices;
  /** The configuration that takes the fewest operations. */
  readonly nearest: Uint8Array;
  private readonly feeder: Feeder;
  private readonly run: Run;
  private readonly model: CurrentModel;
  private mesh: MeshFlow | undefined;
  private meanLoop = 0;
  private polisher: Polisher | undefined;

  constructor(feeder: Feeder, dark: Uint8Array, run: Run) {
    this.feeder = feeder;
    this.run = run;
    this.choices = findChoices(feeder, dark);
    this.nearest = lightestConfiguration(feeder, this.choices, (e) => -feeder.present[e] * feeder.banks.size[e]);
    this.model = new CurrentModel(feeder);
  }

  /** Where the polish last ended, whether or not that is feasible. */
  get latest(): Uint8Array {
    return this.polisher?.tree.closed ?? this.nearest;
  }

  /** Prepares `split`, and raises the bound. */
  *relax(): Work {
    const { feeder, choices } = this;
    this.mesh = new MeshFlow(feeder, choices);
    yield;
    // The bound says nothing of the ranks above the objective.
    if (!feeder.restoring && !feeder.fewestOperations) this.run.raiseBound(meshBound(feeder, choices, this.mesh));
    yield;
    this.meanLoop = yield* meanLoopResistance(new ExchangeTree(feeder, choices, this.model), this.nearest);
    yield;
  }

  split(restart: number): Splitting | null {
    const { feeder, run } = this;
    const { best } = run;
    if (run.settings.backend) {
      const cost = best.objective > 0 && best.objective < Infinity ? best.objective : 1;
      return { ...distFlowSplitting(feeder, this.choices, cost, run), start: restart === 0 ? "ones" : "random" };
    }
    this.model.calibrate(best.tree.toMask(feeder.graph.edgeCount));
    return this.mesh ? flowSplitting(this.mesh, this.model, this.meanLoop, run) : null;
  }

  /** Goes to a local minimum. `start` may be any switch states, here and in `polish`. */
  settle(start: Uint8Array): Work {
    return this.preparePolisher().settle(this.closestTo(start));
  }

  polish(start: Uint8Array, earlier: Uint8Array): Work {
    return this.preparePolisher().polish(this.closestTo(start), this.closestTo(earlier));
  }

  private closestTo(closed: Uint8Array): Uint8Array {
    return lightestConfiguration(this.feeder, this.choices, (e) => -2 * closed[e] - this.feeder.present[e]);
  }

  private preparePolisher(): Polisher {
    const { feeder, run } = this;
    this.polisher ??= new Polisher(feeder, this.choices, this.model, run);
    return this.polisher;
  }
}
