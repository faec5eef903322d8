import { describe, expect, it } from "vitest";
import { linearCooling, runAnnealing } from "../src/index.js";

describe("the annealing driver", () => {
  it("cools by the steps that the stages took, and reports before each yield and at the end", () => {
    const events = [];
    const stage = (temperature) => {
      events.push(temperature);
      return 2;
    };
    const schedule = { steps: 8, cooling: linearCooling(8), quenchSteps: 2, stepsPerYield: 4 };
    for (const _ of runAnnealing(stage, { ...schedule, report: () => events.push("report") })) events.push("yield");
    expect(events).toEqual([8, 6, "report", "yield", 4, 2, "report", "yield", 0, "report"]);
  });

  it("ends with a stage that has nothing to try", () => {
    let stages = 0;
    Array.from(runAnnealing(() => Number(++stages < 3), { steps: 100, cooling: linearCooling(1) }));
    expect(stages).toBe(3);
  });
});
