import { type NodeId, nodeId, type RootedTree } from "@tree-admm/core";
import { subtreeLoads } from "../../shared/graph/cycle-flows.js";
import { longestRoute } from "../limits/diameter.js";
import { edgeTraffic } from "../limits/routing-cost.js";
import type { NetworkProblem } from "../problem.js";

export interface Route {
  readonly from: NodeId;
  readonly to: NodeId;
  /** Null, as are the nodes, if there is no route. */
  readonly hops: number | null;
  /** Null for a demand without a hop limit. */
  readonly limit: number | null;
  readonly nodes: readonly NodeId[] | null;
  readonly demand?: number;
  readonly length?: number;
}

/** An edge of the tree, from the end nearer the root. */
export interface EdgeFlow {
  readonly row: number;
  readonly from: NodeId;
  readonly to: NodeId;
  /** With a root: the load below the edge. */
  readonly flow?: number;
  /** With cables: the name of its type. */
  readonly type?: string;
  /** The most that it may carry, in that type. */
  readonly capacity?: number;
  /** With demands: the sum of those that run over it. */
  readonly traffic?: number;
  /** On a bent edge: its points from `from` to `to`, both included. */
  readonly path?: readonly (readonly [x: number, y: number])[];
}

export type NetworkDetails = {
  readonly routes: readonly Route[];
  readonly roots?: readonly NodeId[];
  readonly maxDegree: number;
  readonly diameter: number;
  /** With positions, and cables or capacities: how many of the edges cross another. */
  readonly crossingEdges?: number;
  /** What plugins' terms say of the tree, by their names. */
  readonly terms?: Readonly<Record<string, Readonly<Record<string, unknown>>>>;
  /** In the order of the result's edges. This and the next are left out for `hop`. */
  readonly flows?: readonly EdgeFlow[];
  /** Where nodes are optional: those of the tree. With prizes: the nodes whose prize is forgone, and the others' sum. */
  readonly nodes?: readonly NodeId[];
  readonly leftOut?: readonly NodeId[];
  readonly prizesCollected?: number;
  /** With supplies: those that feed anything. */
  readonly supplies?: readonly { readonly node: NodeId; readonly load: number; readonly cost: number }[];
  /** `edges`, and each further cost by its name. They sum to the objective. */
  readonly objectiveByTerm?: Readonly<Record<string, number>>;
};

/** The commodities' routes, and under a depth limit each node's from its root. */
function routesOf({ graph, listedCommodities, depth, lengths, demands }: NetworkProblem, tree: RootedTree): Route[] {
  const wanted = [...listedCommodities];
  if (depth < Infinity) {
    const rootOf = new Int32Array(graph.nodeCount);
    for (const v of tree.order) rootOf[v] = tree.parent[v] < 0 ? v : rootOf[tree.parent[v]];
    for (const [to, from] of rootOf.entries())
      if (tree.parent[to] >= 0) wanted.push({ from, to, hops: depth, demand: 0 });
  }
  return wanted.map(({ from, to, hops, demand }) => {
    const top = tree.lowestCommonAncestor(from, to);
    const nodes = (graph.directed ? top === from : top >= 0) ? tree.route(from, to) : null;
    const length = () => nodes?.reduce((sum, v) => (v === top ? sum : sum + lengths[tree.parentEdge[v]]), 0);
    return {
      from: nodeId(graph, from),
      to: nodeId(graph, to),
      hops: nodes && nodes.length - 1,
      limit: hops < Infinity ? hops : null,
      nodes: nodes?.map((v) => nodeId(graph, v)) ?? null,
      ...(demand > 0 && { demand, ...(nodes && demands.length > 0 && { length: length() }) }),
    };
  });
}

function flowsOf(problem: NetworkProblem, tree: RootedTree): EdgeFlow[] {
  const { graph, listedLoads, capacities, catalogue, demands, paths } = problem;
  const [flow, traffic] = [0, 1].map(() => new Float64Array(graph.nodeCount));
  if (listedLoads) subtreeLoads(tree, listedLoads, flow);
  edgeTraffic(tree, demands, traffic);
  const flows = Array.from(tree.order.subarray(tree.rootCount), (v) => {
    const e = tree.parentEdge[v];
    const cable = catalogue?.typeAt(flow[v]);
    const capacity = Math.min(cable?.capacity ?? Infinity, capacities?.[e] ?? Infinity);
    const path = paths.get(e);
    return {
      row: e + 1,
      from: nodeId(graph, tree.parent[v]),
      to: nodeId(graph, v),
      ...(listedLoads && { flow: rounded(flow[v]) }),
      ...(cable && { type: cable.name }),
      ...(capacity < Infinity && { capacity }),
      ...(demands.length > 0 && { traffic: rounded(traffic[v]) }),
      ...(path && { path: graph.head[e] === v ? path : path.toReversed() }),
    };
  });
  return flows.sort((a, b) => a.row - b.row);
}

/** Without the last digit, which a sum gets wrong: 0.1 + 0.2 reads 0.3. */
const rounded = (sum: number): number => Number(sum.toPrecision(15));

export function describeTree(problem: NetworkProblem, tree: RootedTree): NetworkDetails {
  const { model, graph, roots, demands, paths } = problem;
  return {
    routes: routesOf(problem, tree),
    ...((roots.length > 0 || graph.directed) && {
      roots: Array.from(tree.order.subarray(0, tree.rootCount), (v) => nodeId(graph, v)),
    }),
    maxDegree: tree.degree.reduce((most, degree) => Math.max(most, degree), 0),
    diameter: longestRoute(tree, new Int32Array(graph.nodeCount)),
    ...(model === "network" && roots.length + demands.length + paths.size > 0 && { flows: flowsOf(problem, tree) }),
  };
}
