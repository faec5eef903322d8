import { createGraph, InfeasibleError, Random } from "@tree-admm/core";
import { projectionConformance } from "@tree-admm/core/testing";
import { projectionPlugins } from "@tree-admm/projections";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { nodeCost } from "./definitions.js";
import { variants } from "./variants.js";

const MOST_EDGES = 8;

const graphs = (directed) =>
  fc.integer({ min: 1, max: 5 }).chain((nodeCount) => {
    const nodes = Array.from({ length: nodeCount }, (_, v) => `n${v}`);
    const edge = fc.record({ from: fc.constantFrom(...nodes), to: fc.constantFrom(...nodes) });
    return fc
      .array(edge, { minLength: nodeCount - 1, maxLength: MOST_EDGES, size: "max" })
      .map((edges) => createGraph({ nodes, edges, directed }));
  });

/** Whole multiples of a power of two, so that sums are exact and ties are true ties. */
const weightVectors = fc
  .tuple(
    fc.array(fc.oneof(fc.integer({ min: -2, max: 2 }), fc.integer({ min: -999, max: 999 })), {
      minLength: MOST_EDGES,
      maxLength: MOST_EDGES,
    }),
    fc.constantFrom(1, 2 ** -10, 2 ** -1000, 2 ** 200),
  )
  .map(([units, scale]) => Float64Array.from(units, (unit) => unit * scale));

const pointsOf = (size) =>
  Array.from({ length: 2 ** size }, (_, bits) => new Uint8Array(size).map((_, e) => (bits >> e) & 1));

/** Forced undirected edges, and any degree limit, make it a hard problem to find a member at all. */
const mayFail = (name, options) =>
  name === "degree-bounded-tree" || (/bounded/.test(name) && options.forced?.length > 0);

describe.each(variants)("$title", ({ name, directed, options: drawOptions }) => {
  const plugin = projectionPlugins.find((candidate) => candidate.name === name);

  it("agrees with enumeration over repeated calls", () => {
    const property = (graph, seed, vectors) => {
      const options = drawOptions(graph, new Random(seed));
      const members = pointsOf(graph.edgeCount)
        .map((point) => ({ point, extra: nodeCost(name, point, graph, options) }))
        .filter(({ extra }) => extra < Infinity);
      let projection = null;
      try {
        projection = plugin.prepare(graph, options);
      } catch (error) {
        if (!(error instanceof InfeasibleError)) throw error;
        expect(members).toEqual([]);
        return;
      }
      const out = new Uint8Array(graph.edgeCount);
      for (const vector of vectors) {
        const weights = vector.slice(0, graph.edgeCount);
        if (!projection.project(weights, out)) {
          expect(mayFail(name, options)).toBe(true);
          continue;
        }
        const extra = nodeCost(name, out, graph, options);
        expect(extra).toBeLessThan(Infinity);
        expect(projection.nodeCost?.(out) ?? 0).toBeCloseTo(extra, 12);
        if (!plugin.exact) continue;
        const weigh = (point) => weights.reduce((sum, weight, e) => sum + weight * point[e], 0);
        const least = Math.min(...members.map((member) => weigh(member.point) + member.extra));
        const rounding = projection.nodeCost ? 1e-12 * (1 + Math.max(0, ...weights.map(Math.abs))) : 0;
        expect(weigh(out) + extra).toBeLessThanOrEqual(least + rounding);
      }
    };
    const vectors = fc.array(weightVectors, { minLength: 4, maxLength: 4 });
    fc.assert(fc.property(graphs(directed), fc.nat(), vectors, property), { seed: 20, numRuns: 80 });
  });

  const isMember = (point, graph, options) => nodeCost(name, point, graph, options) < Infinity;
  const cases = projectionConformance(plugin, { directed, options: drawOptions, isMember, graphs: 16 });
  it.each(cases)("$name", ({ run }) => run());
});

it("covers every projection", () => {
  expect(new Set(variants.map(({ name }) => name))).toEqual(new Set(projectionPlugins.map(({ name }) => name)));
});
