import {
  adjacency,
  type Cycle,
  type EdgeRow,
  type Graph,
  InfeasibleError,
  InputError,
  indexNodes,
  type LinkedTree,
  nodeLabel,
  subgraph,
  type Term,
  type TermTracker,
} from "@tree-admm/core";
import { degreeBoundedTree } from "@tree-admm/projections";
import * as z from "zod/mini";
import { nodeIdSchema } from "../../shared/parse.js";
import { pick } from "../graph/trees.js";
import { mustReach } from "../optional/nodes.js";
import type { Network } from "../problem.js";
import type { LimitModule } from "./contract.js";
import { countedHops } from "./hop-limit.js";

const count = z.int().check(z.minimum(0));
const keys = {
  /** In place of `maxDegree` at these nodes. */
  degrees: z.optional(z.array(z.strictObject({ node: nodeIdSchema, max: count }))),
  /** The most edges at each root. */
  maxFeeders: z.optional(z.int().check(z.minimum(1))),
  /** No node but a root has more than two edges. */
  strings: z.optional(z.boolean()),
};

/** All limits on the number of edges at a node, as one. */
export const degree: LimitModule<typeof keys> = {
  name: "degree",
  keys,
  publicKeys: ["maxDegree", "degrees", "maxFeeders", "strings"],
  prepare(network, { maxDegree = Infinity, degrees = [], maxFeeders = Infinity, strings }) {
    const { graph, roots } = network;
    if (maxFeeders < Infinity && roots.length === 0) throw new InputError("needs a root", "maxFeeders");
    if (Math.min(maxDegree, maxFeeders) === Infinity && degrees.length === 0 && !strings) return null;
    const own = new Map<number, number>();
    const nodes = indexNodes(graph);
    for (const [i, { node, max }] of degrees.entries()) {
      const v = nodes.get(node, `degrees[${i}].node`);
      if (own.has(v)) throw new InputError(`node ${JSON.stringify(node)} is listed twice`, `degrees[${i}].node`);
      own.set(v, max);
    }
    const most = Float64Array.from({ length: graph.nodeCount }, (_, v) =>
      Math.min(own.get(v) ?? maxDegree, roots.includes(v) ? maxFeeders : strings ? 2 : Infinity),
    );
    const options = { maxDegree: most, roots: graph.directed || roots.length > 1 ? roots : [] };
    return {
      ...degreeLimit(graph, most),
      mostEdges: most,
      rows: (edges) => degreeRows(graph, edges, most),
      projection: (edges) => degreeBoundedTree(subgraph(graph, edges), options),
      formulate: (program) => program.addRows(degreeRows(graph, program.edges, most)),
      *refute() {
        requireRoom(network, most);
        yield;
      },
    };
  },
};

function degreeRows(graph: Graph, edges: Int32Array, most: Float64Array): EdgeRow[] {
  const { start, edge } = adjacency(subgraph(graph, edges), "both");
  const around = pick(edges, edge);
  return Array.from(most).flatMap((upper, v) =>
    upper < Infinity ? { edges: around.subarray(start[v], start[v + 1]), upper } : [],
  );
}

/** With k the highest limit, a tree holds at most 1 + k + k(k − 1) + … nodes down to the depth. */
function requireRoom(network: Network, most: Float64Array): void {
  const { roots, depth } = network;
  const needed = most.filter((_, v) => mustReach(network, v)).length;
  const highest = most.reduce((a, b, v) => (roots.includes(v) ? a : Math.max(a, b)), 0);
  let room = Math.max(1, roots.length);
  let width = roots.length > 0 ? roots.reduce((sum, root) => sum + most[root], 0) : highest;
  for (let level = 1; level <= depth && width > 0 && room < needed; level++) {
    room += width;
    width *= highest - 1;
  }
  if (room >= needed) return;
  const degrees = most.every((own) => own === highest) ? `degree ${highest}` : "the limits on degree";
  const limits = `${degrees}${depth < Infinity ? ` and ${countedHops(depth)}` : ""}`;
  throw new InfeasibleError(`within ${limits} there is room for ${room} of the ${needed} nodes`);
}

/** No node has more edges, entering or leaving, than its entry of `most`. */
export function degreeLimit(graph: Graph, most: Float64Array): Term {
  const evaluation = { objective: 0, violation: 0 };
  return {
    onlyLimits: true,
    evaluate({ degree }) {
      evaluation.violation = 0;
      for (let v = 0; v < degree.length; v++) evaluation.violation += Math.max(0, degree[v] - most[v]);
      return evaluation;
    },
    explain: ({ degree }) =>
      Array.from(degree).flatMap((count, v) =>
        count > most[v] ? `node ${nodeLabel(graph, v)} has ${count} edges; the limit is ${most[v]}` : [],
      ),
    track: (tree) => new DegreeTracker(graph, most, tree),
  };
}

class DegreeTracker implements TermTracker {
  readonly objective = 0;
  violation = 0;
  readonly excess: Float64Array;
  private readonly graph: Graph;
  private readonly most: Float64Array;
  private readonly degree: Int32Array;

  constructor(graph: Graph, most: Float64Array, { degree }: LinkedTree) {
    this.graph = graph;
    this.most = most;
    this.degree = degree;
    this.excess = new Float64Array(graph.nodeCount);
  }

  reset(): void {
    for (let v = 0; v < this.degree.length; v++) this.update(v);
  }

  price({ entering, length, child, parent }: Cycle, weights: Float64Array, change: Float64Array): number {
    const { degree, most } = this;
    const tail = this.graph.tail[entering];
    const head = this.graph.head[entering];
    const added = (degree[tail] >= most[tail] ? weights[tail] : 0) + (degree[head] >= most[head] ? weights[head] : 0);
    for (let j = 0; j < length; j++) {
      if (change[j] === Infinity) continue;
      const a = child[j];
      const b = parent[j];
      const atA = degree[a] + (a === tail || a === head ? 1 : 0) > most[a] ? weights[a] : 0;
      const atB = degree[b] + (b === tail || b === head ? 1 : 0) > most[b] ? weights[b] : 0;
      change[j] += added - atA - atB;
    }
    return length;
  }

  exchange({ entering, child, parent }: Cycle, position: number): void {
    this.update(this.graph.tail[entering]);
    this.update(this.graph.head[entering]);
    this.update(child[position]);
    this.update(parent[position]);
  }

  private update(v: number): void {
    const excess = Math.max(0, this.degree[v] - this.most[v]);
    this.violation += excess - this.excess[v];
    this.excess[v] = excess;
  }
}
