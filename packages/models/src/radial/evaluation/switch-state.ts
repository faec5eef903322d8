import type { Feeder } from "../feeder/feeder.js";
import { ChangeSet } from "./change-set.js";
import { countOperations } from "./evaluator.js";

/** The switches of a feeder during a search, with a record of what changed. */
export class SwitchState {
  readonly closed: Uint8Array;
  /** How many branches differ from their present state. */
  operations: number;
  /** The changes since the last exact evaluation. */
  readonly unmeasured: ChangeSet;
  /** Counts the buses visited, for callers that yield by the work done. */
  work = 0;
  protected readonly feeder: Feeder;

  /** Begins with every branch open. */
  constructor(feeder: Feeder) {
    this.feeder = feeder;
    this.closed = new Uint8Array(feeder.graph.edgeCount);
    this.unmeasured = new ChangeSet(feeder.graph.edgeCount);
    this.operations = countOperations(feeder, this.closed);
  }

  assign(closed: Uint8Array): void {
    for (let e = 0; e < closed.length; e++) if (closed[e] !== this.closed[e]) this.toggle(e);
  }

  /** Switches a branch and the rest of its bank. */
  flip(branch: number): void {
    for (let e = branch; e >= 0; e = this.feeder.banks.next[e]) this.toggle(e);
  }

  private toggle(e: number): void {
    this.closed[e] ^= 1;
    this.operations += this.closed[e] === this.feeder.present[e] ? -1 : 1;
    this.unmeasured.toggle(e);
  }
}
