import { STEINER } from "./parameters.js";

/** Counts the steps of a loop, so that it yields by its work and not by the clock. */
export class Pace {
  private steps = 0;

  /** Adds steps, and says whether it is time to yield. */
  due(steps: number): boolean {
    this.steps += steps;
    if (this.steps < STEINER.stepsPerYield) return false;
    this.steps = 0;
    return true;
  }
}
