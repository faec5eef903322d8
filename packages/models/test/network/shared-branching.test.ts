import { Search, solveModel } from "@tree-admm/core";
import { generateRandomGraph, hopPlugin } from "@tree-admm/models/hop";
import { expect, test } from "vitest";

/** Without the loop and the polish, branching has to find the optimum as well as prove it. */
function boundAlone(instance) {
  const model = hopPlugin.create(instance, {});
  return { ...model, plan: (run) => ({ ...model.plan(run), split: () => null, polish: undefined }) };
}

test("three workers that share the nodes find and prove the optimum of one", async () => {
  let stolen = 0;
  for (let seed = 1; seed <= 6; seed++) {
    const instance = generateRandomGraph({ nodes: 14, density: 0.5, commodities: 10, hops: 3, seed });
    const alone = await solveModel(boundAlone(instance), { restarts: 1000 });
    const workers = [0, 1, 2].map((index) => new Search(boundAlone(instance), { restarts: 1e6 }, { index, count: 1 }));
    for (const [index, worker] of workers.entries()) worker.nodes.join(index);
    for (let slice = 0; workers.map((worker) => worker.advance())[0]; slice++) {
      for (const [from, { best, nodes }] of slice % 4 === 0 ? workers.entries() : []) {
        stolen += nodes.status().closed.length;
        for (const worker of workers.toSpliced(from, 1)) {
          worker.adopt(best.feasible ? best.tree : null, -Infinity);
          worker.nodes.receive(from, nodes.status());
        }
      }
    }
    expect([alone.status, workers[0].result().status]).toEqual(["optimal", "optimal"]);
    expect(workers[0].result().objective).toBeCloseTo(alone.objective, 9);
  }
  expect(stolen).toBeGreaterThan(0);
});

test("an exact solve branches on where the restarts alone leave a gap, and needs no solver", async () => {
  const instance = generateRandomGraph({ nodes: 16, density: 0.6, commodities: 20, hops: 3, seed: 4 });
  const milp = () => Promise.reject(new Error("the solver was called"));
  const searched = await solveModel(hopPlugin.create(instance, {}), { restarts: 3 });
  const proven = await solveModel(hopPlugin.create(instance, {}), { restarts: 3, exact: true, milp });
  expect([searched.status, proven.status]).toEqual(["feasible", "optimal"]);
  expect(proven.objective).toBeLessThanOrEqual(searched.objective);
  expect(proven.objective).toBeGreaterThan(searched.bound);
});
