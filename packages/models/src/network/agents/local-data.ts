import { type Graph, InputError, type ModelEnvironment, type RowTerm, type TermPlugin } from "@tree-admm/core";
import type { LocalContext, Share } from "@tree-admm/core/consensus";
import { type Commodity, compileNetwork, type NetworkProblem, plainProblem } from "../problem.js";
import type { NetworkInstance } from "../schema.js";
import { type NetworkData, readNetworkData } from "./share.js";

/** What one agent holds of a network instance. */
export interface LocalData {
  readonly data: NetworkData;
  /** What all agents know: the graph, the roots and the limits on the tree's shape. It has no costs, loads or commodities. */
  readonly known: NetworkProblem;
  readonly graph: Graph;
  readonly agent: number;
  readonly agents: number;
  /** Each node's agent. */
  readonly owner: readonly number[];
  readonly nodes: readonly number[];
  /** Whether it has node 0, and so answers for the limits that belong to no node. */
  readonly keepsShape: boolean;
  /** Whether hop limits on routes are the only terms. */
  readonly onlyRoutes: boolean;
  /** Its part of each edge's cost, in the cheapest cable: a half for each end that is its own. */
  readonly costs: Float64Array;
  /** Whether each node's owner has a commodity to it from the single root, for the depth. */
  readonly routesDepth: boolean;
  /** The instance's that limit the tree and start at its nodes. */
  readonly listedCommodities: readonly Commodity[];
  /** Those, and the ones from the root that end at its nodes. */
  readonly commodities: readonly (Commodity & { readonly place: number })[];
}

/** No agent has all costs, edges or loads, so a term that reads them must fail rather than count a part. */
function withoutPrivateData(plugin: TermPlugin<RowTerm>): TermPlugin<RowTerm> {
  const refuse = (key: string): never => {
    throw new InputError(`reads the ${key}, which no agent has whole; solve this centrally`);
  };
  const hidden = Object.fromEntries(["costs", "edges", "loads"].map((key) => [key, { get: () => refuse(key) }]));
  return {
    ...plugin,
    prepare: (graph, options, context) =>
      plugin.prepare(graph, options, Object.defineProperties({ ...context }, hidden)),
  };
}

/** The agents of a host share one graph, and so one compilation. */
const compiled = new WeakMap<Graph, { key: string; projections: unknown; terms: unknown; problem: NetworkProblem }>();

/** The instance that all agents know, with these further keys. By default its edges cost nothing. */
export function compileCommon(
  { topology: { nodes, tail, head, directed } }: Share,
  { root, depth, common }: NetworkData,
  { projections, terms }: ModelEnvironment,
  keys: Partial<NetworkInstance>,
): NetworkProblem {
  const edges = tail.map((from, e) => ({ from: nodes[from], to: nodes[head[e]], cost: 0 }));
  const shape = { ...common, root: root === undefined ? undefined : nodes[root], depth };
  const environment = { projections, terms: terms?.map(withoutPrivateData) };
  return compileNetwork({ model: "network", directed, nodes, edges, ...shape, ...keys }, environment, "network");
}

function knownProblem(share: Share, graph: Graph, data: NetworkData, environment: ModelEnvironment): NetworkProblem {
  const { root, depth, common } = data;
  const { projections, terms } = environment;
  if (!common)
    return plainProblem({
      graph,
      costs: new Float64Array(0),
      roots: root === undefined ? [] : [root],
      depth: depth ?? Infinity,
    });
  const key = JSON.stringify([root, depth, common]);
  const last = compiled.get(graph);
  if (last?.key === key && last.projections === projections && last.terms === terms) return last.problem;
  const problem = compileCommon(share, data, environment, { capacity: undefined, cables: undefined });
  compiled.set(graph, { key, projections, terms, problem });
  return problem;
}

export function localData(share: Share, context: LocalContext): LocalData {
  const data = readNetworkData(share);
  const known = knownProblem(share, context.graph, data, context);
  const { graph, listedGraph, roots, depth } = known;
  const owns = (node: number): number => Number(share.topology.owner[node] === share.agent);
  const nodes = [...share.topology.owner.keys()].filter(owns);
  const factor = Math.min(...(data.common?.cables ?? [{ factor: 1 }]).map((cable) => cable.factor));
  const costs = new Float64Array(graph.edgeCount);
  for (const { edge, cost } of data.edges)
    costs[edge] = (factor * cost * (owns(listedGraph.tail[edge]) + owns(listedGraph.head[edge]))) / 2;
  // On arcs and in a forest a demand must have a route at all.
  const mayLackRoute = graph.directed || roots.length > 1;
  const listed = data.commodities
    .filter(({ hops }) => hops !== undefined || mayLackRoute)
    .map(({ place, from, to, hops = Math.max(1, graph.nodeCount - 1) }) => ({ place, from, to, hops }));
  const routesDepth = roots.length === 1 && depth < Infinity;
  const [root] = roots;
  const fromRoot = (routesDepth ? nodes : [])
    .filter((v) => v !== root)
    .map((to) => ({ from: root, to, hops: depth, place: to > root ? to - 1 : to }));
  const onlyRoutes = !data.common && !data.hasFlows && !data.hasTraffic;
  return {
    data,
    known,
    graph,
    agent: share.agent,
    agents: share.agents,
    owner: share.topology.owner,
    nodes,
    keepsShape: nodes[0] === 0,
    onlyRoutes,
    costs,
    routesDepth,
    listedCommodities: listed,
    commodities: [...listed, ...fromRoot],
  };
}

/** Each node's load, and 0 at other agents' nodes. */
export function ownLoads({ data, nodes, graph }: LocalData): Float64Array {
  const loads = new Float64Array(graph.nodeCount);
  for (const { node, load } of data.loads ?? nodes.map((node) => ({ node, load: 1 }))) loads[node] = load;
  return loads;
}
