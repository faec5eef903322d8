import { readFileSync } from "node:fs";
import { Random } from "@tree-admm/core";
import { solve } from "@tree-admm/models";
import { spanningTree, UnionFind } from "@tree-admm/projections";
import { expect, test } from "vitest";
import { leafTree } from "../../../../examples/plugin/leaf-tree.js";
import { noCrossings } from "../../../../examples/plugin/no-crossings.js";

function pointInstance(count, seed) {
  const random = new Random(seed);
  const points = Array.from({ length: count }, () => [random.below(100), random.below(100)]);
  const edges = points.flatMap(([x, y], to) =>
    points.slice(0, to).map(([a, b], from) => ({ from, to, cost: Math.round(Math.hypot(x - a, y - b)) })),
  );
  return { model: "network", nodes: [...points.keys()], root: 0, edges };
}

/** Trees whose branches at node 0 have at most 4 nodes, by a greedy rule that is far from exact. */
const smallBranches = {
  name: "small-branches",
  description: "",
  exact: false,
  prepare(graph) {
    const { tail, head, nodeCount, edgeCount } = graph;
    const sizeAt = (sets, v) =>
      Array.from({ length: nodeCount }, (_, u) => u).filter((u) => sets.find(u) === sets.find(v)).length;
    const trees = spanningTree(graph);
    return {
      size: edgeCount,
      exact: false,
      project(weights, out) {
        const sets = new UnionFind(nodeCount);
        out.fill(0);
        for (const e of [...tail.keys()].sort((a, b) => (tail[a] === 0) - (tail[b] === 0) || weights[a] - weights[b])) {
          const hasRoom = tail[e] === 0 || sizeAt(sets, tail[e]) + sizeAt(sets, head[e]) <= 4;
          if (hasRoom && sets.union(tail[e], head[e])) out[e] = 1;
        }
        return true;
      },
      contains(point) {
        const sets = new UnionFind(nodeCount);
        for (let e = 0; e < edgeCount; e++) if (point[e] && tail[e] > 0) sets.union(tail[e], head[e]);
        return trees.contains(point) && head.every((v, e) => !point[e] || tail[e] > 0 || sizeAt(sets, v) <= 4);
      },
    };
  },
};

test("an approximate projection's answer is improved to that of the built-in capacity", async () => {
  const instance = pointInstance(14, 1);
  let first = 0;
  const recording = {
    ...smallBranches,
    prepare(graph) {
      const own = smallBranches.prepare(graph);
      const mask = new Uint8Array(graph.edgeCount);
      own.project(
        Float64Array.from(instance.edges, ({ cost }) => cost),
        mask,
      );
      first = instance.edges.reduce((sum, { cost }, e) => sum + cost * mask[e], 0);
      return own;
    },
  };
  const within = await solve(
    { ...instance, within: [{ name: "small-branches" }] },
    { projections: [recording], restarts: 2 },
  );
  const builtIn = await solve({ ...instance, capacity: 4 }, { restarts: 2 });
  expect(within.objective).toBe(builtIn.objective);
  expect(within.objective).toBeLessThan(first);
});

test("two plugins' projections hold together with a hop limit", async () => {
  const within = [{ name: "small-branches" }, { name: "leaf-tree", leaves: [1, 2, 3] }];
  const options = { projections: [smallBranches, leafTree], restarts: 1 };
  const { status, details } = await solve({ ...pointInstance(14, 2), hops: 2, within }, options);
  expect(status).toBe("feasible");
  expect(details.routes.filter(({ hops }) => hops > 2)).toEqual([]);
  expect(details.flows.filter(({ from, flow }) => [1, 2, 3].includes(from) || flow > 4)).toEqual([]);
});

test("the wind farm's cheapest cables cross, and with the example's term none do", async () => {
  const example = JSON.parse(readFileSync(new URL("../../../../examples/wind-farm.json", import.meta.url), "utf8"));
  const farm = { ...example, noCrossings: false };
  const at = Object.fromEntries(farm.positions.map(({ node, x, y }) => [node, [x, y]]));
  // By solving a + s(b − a) = c + t(d − c).
  const cross = (one, other) => {
    const [[ax, ay], [bx, by], [cx, cy], [dx, dy]] = [one.from, one.to, other.from, other.to].map((node) => at[node]);
    const determinant = (bx - ax) * (dy - cy) - (by - ay) * (dx - cx);
    const s = ((cx - ax) * (dy - cy) - (cy - ay) * (dx - cx)) / determinant;
    const t = ((cx - ax) * (by - ay) - (cy - ay) * (bx - ax)) / determinant;
    return s > 0 && s < 1 && t > 0 && t < 1;
  };
  const crossings = ({ edges }) =>
    edges.flatMap((one, i) => edges.slice(0, i).filter((other) => cross(one, other))).length;
  const withTerm = (term) => solve({ ...farm, terms: [term] }, { terms: [noCrossings], restarts: 5, warn() {} });
  const free = await solve(farm, { restarts: 2 });
  const [barred, priced] = [
    await withTerm({ name: "no-crossings" }),
    await withTerm({ name: "no-crossings", cost: 1 }),
  ];
  expect(crossings(free)).toBeGreaterThan(0);
  expect([barred.violations, crossings(barred)]).toEqual([undefined, 0]);
  expect(barred.objective).toBeGreaterThan(free.objective);
  expect(priced.details.objectiveByTerm["no-crossings"]).toBe(crossings(priced));
  expect(priced.objective).toBeLessThan(barred.objective);
  const builtIn = await solve(example, { restarts: 2 });
  expect(crossings(builtIn)).toBe(0);
  expect(builtIn.objective).toBeLessThanOrEqual(barred.objective + 1e-6);
});

test("a term that does not say how low it can go leaves no bound, and the user is told", async () => {
  const terms = [
    { name: "own", description: "", prepare: () => ({ evaluate: ({ height }) => ({ objective: -height }) }) },
  ];
  const warnings = [];
  const options = { terms, restarts: 1, warn: (message) => warnings.push(message) };
  const result = await solve({ ...pointInstance(14, 3), terms: [{ name: "own" }] }, options);
  expect(result).toMatchObject({ status: "feasible", bound: null });
  expect(warnings).toContainEqual(expect.stringMatching(/own declares neither leastObjective nor onlyLimits/));
});
