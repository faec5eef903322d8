import type { Work } from "@tree-admm/core";
import type { Cooling } from "./cooling.js";
import { ANNEALING } from "./parameters.js";

/** Even a short run passes through this many temperatures, unless it sets the length of its stages. */
const LEAST_STAGES = 64;

/**
 * Tries moves at one temperature for about `steps`, and returns the steps that it took. 0 ends the run. `progress` is
 * the share of the run that has passed. The search's hot loop is in here, so the driver costs it nothing.
 */
export type AnnealingStage = (temperature: number, steps: number, progress: number) => number;

export interface AnnealingSchedule {
  /** The length of the run, in the unit that the stages count: steps of inner loops, moves or sweeps. */
  readonly steps: number;
  readonly cooling: Cooling;
  /** The most further steps, at temperature 0. */
  readonly quenchSteps?: number;
  /** About a millisecond's worth. The default suits steps of inner loops. */
  readonly stepsPerYield?: number;
  readonly stepsPerStage?: number;
  /** Called before each yield, since the search may be stopped there, and at the end: the time to offer the best state. */
  readonly report?: () => void;
}

/** The loop of every annealer: it lowers the temperature from stage to stage, counts the work, and yields. */
export function* runAnnealing(stage: AnnealingStage, schedule: AnnealingSchedule): Work {
  const { steps, cooling, quenchSteps = 0, stepsPerYield = ANNEALING.stepsPerYield, report } = schedule;
  const { stepsPerStage = Math.min(stepsPerYield, steps / LEAST_STAGES) } = schedule;
  for (let done = 0, yielded = 0; done < steps + quenchSteps; ) {
    const progress = done < steps ? done / steps : 1;
    const taken = stage(done < steps ? cooling(progress) : 0, stepsPerStage, progress);
    if (taken === 0) break;
    done += taken;
    if (done - yielded < stepsPerYield) continue;
    yielded = done;
    report?.();
    yield;
  }
  report?.();
}
