import { expect, test } from "vitest";
import { GoalSchedule } from "../../src/network/bound/goal-schedule.js";

/** The passes from the bound 0 to the goal 1, where a pass with the goal g takes `whole`^g nodes. */
function passes(whole, affordable) {
  const made = [];
  for (const schedule = new GoalSchedule(0, 1); schedule.goal < 1; ) {
    schedule.advance(schedule.goal, 1, 0.15 * affordable);
    const nodes = whole ** schedule.goal;
    made.push({ goal: schedule.goal, nodes, allowed: nodes <= schedule.allowance(affordable) });
    schedule.record(nodes);
  }
  return made;
}

const work = (made) => made.reduce((sum, { nodes }) => sum + nodes, 0);

test.each([1e3, 3e4, 1e6, 1e9])("the passes before a last one of %d nodes add at most half to it", (whole) => {
  const made = passes(whole, 0);
  expect(made.at(-1).goal).toBe(1);
  expect(work(made)).toBeLessThan(1.5 * whole);
});

test.each([3e4, 1e6])("with time to spare they add at most a fifth to %d, and all are allowed", (whole) => {
  const made = passes(whole, 100 * whole);
  expect(work(made)).toBeLessThan(1.2 * whole);
  expect(made.every(({ allowed }) => allowed)).toBe(true);
});

test("a proof out of reach is given up before a tenth of the time has gone into it", () => {
  const made = passes(1e9, 1e6);
  const tried = made.slice(
    0,
    made.findIndex(({ allowed }) => !allowed),
  );
  expect(work(tried)).toBeLessThan(1e5);
  expect(made.at(-1).allowed).toBe(false);
});
