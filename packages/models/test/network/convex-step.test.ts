import { qpStep, Random } from "@tree-admm/core";
import { solve } from "@tree-admm/models";
import { generateRandomGraph } from "@tree-admm/models/hop";
import { backendPlugins } from "@tree-admm/qp-backends";
import { describe, expect, test } from "vitest";
import { Containment } from "../../src/shared/splitting/containment.js";
import { levelPath } from "../../src/shared/splitting/level-path.js";

describe.each(backendPlugins)("on $name", ({ load }) => {
  test("the convex step as a QP agrees with its closed form", async () => {
    const backend = await load();
    const random = new Random(3);
    const costs = Float64Array.from({ length: 6 }, () => 2 * random.next() - 0.5);
    const owner = Int32Array.of(0, 1, 2, 3, 4, 0, 2, 4, 0, 1, 4);
    const budget = { tolerance: 1e-9, remaining: () => Infinity };
    const closed = new Containment(costs, 2, owner);
    const program = qpStep(closed.program().build(), backend);
    for (let trial = 0; trial < 20; trial++) {
      const target = Float64Array.from({ length: 23 }, () => 3 * random.next() - 1);
      const rho = 0.2 + 5 * random.next();
      const [ours, theirs] = [closed, program].map((step) => {
        const relaxed = new Float64Array(23);
        step.solve(target, rho, relaxed, budget);
        return relaxed.subarray(0, 12);
      });
      for (const [i, value] of ours.entries()) expect(theirs[i]).toBeCloseTo(value, 3);
    }
    program.dispose();
  });

  test("the path formulation runs", async () => {
    const instance = generateRandomGraph({ nodes: 8, density: 0.7, commodities: 4, hops: 2, seed: 2 });
    const result = await solve(instance, { backend: await load(), maxIterations: 20 });
    expect(result.iterations).toBeGreaterThan(0);
    expect(result.objective).toBeCloseTo((await solve(instance)).objective, 9);
  });
});

test("the projection onto paths on rising levels matches enumeration", () => {
  const links = [
    [0, 1, 1],
    [0, 2, 1],
    [1, 2, 2],
    [2, 1, 2],
    [1, 3, 2],
    [2, 3, 3],
    [1, 3, 3],
    [3, 2, 3],
  ];
  const [tail, head, level] = [0, 1, 2].map((i) => Int32Array.from(links, (link) => link[i]));
  const projection = levelPath({ tail, head, level }, 3, { distance: new Float64Array(4), via: new Int32Array(4) });
  const reaches = (point, node, below) =>
    node === 0 || links.some(([from, to, at], i) => point[i] && to === node && at < below && reaches(point, from, at));
  const points = Array.from({ length: 256 }, (_, bits) => Uint8Array.from(links, (_, i) => (bits >> i) & 1));
  const members = points.filter((point) => reaches(point, 3, Infinity));
  expect(points.filter((point) => projection.contains(point))).toEqual(members);
  const random = new Random(8);
  for (let trial = 0; trial < 100; trial++) {
    const weights = Float64Array.from(links, () => random.below(9) - 2);
    const weigh = (point) => weights.reduce((sum, weight, i) => sum + weight * point[i], 0);
    const out = new Uint8Array(links.length);
    projection.project(weights, out);
    expect(reaches(out, 3, Infinity)).toBe(true);
    expect(weigh(out)).toBe(Math.min(...members.map(weigh)));
  }
});
