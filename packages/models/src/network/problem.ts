import {
  createGraph,
  type Graph,
  InputError,
  indexNodes,
  type ModelEnvironment,
  type NodeIndex,
  type RootedTree,
} from "@tree-admm/core";
import { fixedEdgesOf } from "../shared/fixed-edges.js";
import { parseWithPlainEdges as parse } from "../shared/plain-edges.js";
import { compileLoads, type LoadData, NO_LOADS } from "./flows/loads.js";
import { compileSupplies, type RootSupply } from "./flows/supplies.js";
import { LARGEST_COST, lengthsOf } from "./graph/lengths.js";
import type { PreparedLimit } from "./limits/contract.js";
import { LIMIT_MODULES, prepareLimits } from "./limits/index.js";
import { compileSites, type OptionalNodes, optionalNodes } from "./optional/nodes.js";
import { hopInstanceSchema, type NetworkInstance, networkInstanceSchema } from "./schema.js";

export interface Commodity {
  readonly from: number;
  readonly to: number;
  readonly hops: number;
}

export interface Demand {
  readonly from: number;
  readonly to: number;
  readonly demand: number;
}

/** A network instance with its nodes numbered. A limit that the instance does not set is +∞. */
export interface Network extends LoadData {
  readonly model: "hop" | "network";
  /** With the edges that are forbidden or ruled out as self-loops, which no tree holds. */
  readonly graph: Graph;
  /** The rest of a sentence about such an edge. */
  whyRuledOut(edge: number): string;
  /** The edges as the instance lists them. */
  readonly listedGraph: Graph;
  /** What each edge costs at least: its fixed cost and, with a cable table, the cheapest type. */
  readonly costs: Float64Array;
  /** The same without the fixed costs: what a cable's factor multiplies. */
  readonly cableCosts: Float64Array;
  /** The instance's, in its order. */
  readonly listedCommodities: readonly (Commodity & Demand)[];
  /**
   * Those that limit the tree, with finite `hops`; those that a root stands for are `depth`. On arcs and in a forest a
   * demand is among them too, since it must have a route at all.
   */
  readonly commodities: readonly Commodity[];
  /** Those that pay for their route: a demand above 0 between two different nodes. */
  readonly demands: readonly Demand[];
  /** None is negative if there are demands. */
  readonly lengths: Float64Array;
  /** None, one, or several for a forest. */
  readonly roots: readonly number[];
  /** One for each root. */
  readonly supplies: readonly RootSupply[];
  /** Null if the tree spans the graph. */
  readonly optional: OptionalNodes | null;
  /** The most that the objective may be without the prizes left out. */
  readonly budget: number;
  /** The most hops from a node's root to the node. */
  readonly depth: number;
  readonly diameter: number;
  readonly forced: Int32Array;
  /** The points of the edges that are bent, by edge. */
  readonly paths: ReadonlyMap<number, readonly (readonly [number, number])[]>;
  /** What the limits' modules say of a tree. */
  describe(tree: RootedTree): Record<string, unknown>;
}

/** A tree's objective is at least the sum of its `costs` plus `leastExtraCost`. */
export interface NetworkProblem extends Network {
  readonly limits: readonly PreparedLimit[];
  /** The least that the limits add to the objective; −∞ if one does not say. */
  readonly leastExtraCost: number;
  /** The most edges at each node; null without any such limit. */
  readonly mostEdges: Float64Array | null;
  /** The most of those at any node but a root. */
  readonly maxDegree: number;
}

type EitherInstance = Omit<NetworkInstance, "model"> & Pick<NetworkProblem, "model">;

function checkCombination(instance: EitherInstance): void {
  const { root, roots, commodities, hops, depth, directed } = instance;
  if (root !== undefined && roots) throw new InputError("give either root or roots", "roots");
  const rooted = root !== undefined || roots !== undefined;
  if (hops !== undefined && !rooted && !commodities) {
    throw new InputError("a hop limit needs commodities or a root; for all pairs, give a diameter", "hops");
  }
  if (depth !== undefined && !rooted) throw new InputError("needs a root", "depth");
  if (instance.model === "network") return;
  if (roots && commodities) throw new InputError("roots stand in place of commodities; give one or the other", "roots");
  if (root !== undefined && commodities && !directed) {
    throw new InputError("on an undirected graph a root stands in place of commodities; give one or the other", "root");
  }
}

function compileCommodities({ commodities = [], hops }: EitherInstance, nodes: NodeIndex): (Commodity & Demand)[] {
  return commodities.map((commodity, position) => {
    const place = `commodities[${position}]`;
    const { demand } = commodity;
    const limit = commodity.hops ?? hops;
    if (limit === undefined && demand === undefined)
      throw new InputError(`is missing: commodity ${position + 1} has no limit of its own`, "hops");
    return {
      from: nodes.get(commodity.from, `${place}.from`),
      to: nodes.get(commodity.to, `${place}.to`),
      hops: limit ?? Infinity,
      demand: demand ?? 0,
    };
  });
}

function compileRoots({ root, roots = [] }: EitherInstance, nodes: NodeIndex): number[] {
  const found = root === undefined ? roots.map((id, i) => nodes.get(id, `roots[${i}]`)) : [nodes.get(root, "root")];
  if (new Set(found).size < found.length) throw new InputError("a root is listed twice", "roots");
  return found;
}

function compileFixedEdges(instance: EitherInstance, listed: Graph): Pick<Network, "graph" | "forced" | "whyRuledOut"> {
  const { forced, forbidden } = fixedEdgesOf(instance, listed.edgeCount);
  const rules = LIMIT_MODULES.flatMap(({ ruleOut }) => ruleOut?.(listed, instance) ?? []);
  const whyRuledOut = (e: number): string => rules.find(({ holds }) => !holds(e))?.reason(e) ?? "is forbidden";
  if (forbidden.length + rules.length === 0) return { graph: listed, forced, whyRuledOut };
  const head = listed.head.slice();
  for (const e of forbidden) head[e] = listed.tail[e];
  for (const { holds } of rules) for (let e = 0; e < head.length; e++) if (!holds(e)) head[e] = listed.tail[e];
  return { graph: { ...listed, head }, forced, whyRuledOut };
}

function compileCosts({ edges }: EitherInstance): Float64Array {
  const costs = new Float64Array(edges.length);
  for (let e = 0; e < costs.length; e++) {
    costs[e] = edges[e].cost;
    if (Math.abs(costs[e]) <= LARGEST_COST) continue;
    throw new InputError(`must lie within ±${LARGEST_COST}, not ${costs[e]}`, `edges[${e}].cost`);
  }
  return costs;
}

function withFixedCosts({ edges }: EitherInstance, costs: Float64Array): Float64Array {
  if (!edges.some(({ fixedCost }) => fixedCost)) return costs;
  return costs.map((cost, e) => {
    const { fixedCost = 0 } = edges[e];
    if (fixedCost <= LARGEST_COST) return cost + fixedCost;
    throw new InputError(`must be at most ${LARGEST_COST}, not ${fixedCost}`, `edges[${e}].fixedCost`);
  });
}

function compilePaths({ edges }: EitherInstance): Network["paths"] {
  const paths = new Map<number, [number, number][]>();
  for (let e = 0; e < edges.length; e++) {
    const { path } = edges[e];
    if (path) paths.set(e, path);
  }
  return paths;
}

/** Takes an instance of `network`, or of its subset `hop`. */
export function compileNetwork(
  data: unknown,
  environment: ModelEnvironment = {},
  model: NetworkProblem["model"] = "hop",
): NetworkProblem {
  const instance: EitherInstance =
    model === "hop" ? parse(hopInstanceSchema, data) : parse(networkInstanceSchema, data);
  checkCombination(instance);
  const listedGraph = createGraph(instance);
  const { nodeCount, directed } = listedGraph;
  if (nodeCount === 0) throw new InputError("the graph has no nodes");
  const nodes = indexNodes(listedGraph);
  const listedCosts = compileCosts(instance);
  const listedCommodities = compileCommodities(instance, nodes);
  const roots = compileRoots(instance, nodes);
  for (const [i, { node }] of (instance.positions ?? []).entries()) nodes.get(node, `positions[${i}].node`);
  const mayLackRoute = directed || roots.length > 1;
  const demands = listedCommodities.filter(({ from, to, demand }) => demand > 0 && from !== to);
  const sites = compileSites(instance, nodes);
  const { leastFactor, ...loadData } = compileLoads(instance, nodes, roots, sites);
  const supplies = compileSupplies(instance, nodes, roots, loadData.totalLoad);
  const cableCosts = leastFactor === 1 ? listedCosts : listedCosts.map((cost) => cost * leastFactor);
  const costs = withFixedCosts(instance, cableCosts);
  const totalDemand = demands.reduce((sum, { demand }) => sum + demand, 0);
  const spanning: Omit<Network, "optional"> = {
    model,
    listedGraph,
    ...compileFixedEdges(instance, listedGraph),
    costs,
    cableCosts,
    listedCommodities,
    commodities: listedCommodities
      .filter(({ hops }) => hops < Infinity || mayLackRoute)
      .map(({ from, to, hops }) => ({ from, to, hops: hops < Infinity ? hops : Math.max(1, nodeCount - 1) })),
    demands,
    lengths: demands.length > 0 ? lengthsOf(instance.edges, totalDemand) : costs,
    roots,
    supplies,
    budget: instance.budget ?? Infinity,
    depth: Math.min((instance.commodities ? undefined : instance.hops) ?? Infinity, instance.depth ?? Infinity),
    diameter: instance.diameter ?? Infinity,
    ...loadData,
    ...(supplies.some(({ capacity }) => capacity < Infinity) && { loads: loadData.listedLoads }),
    paths: compilePaths(instance),
    describe: (tree) => Object.assign({}, ...LIMIT_MODULES.map(({ describe }) => describe?.(network, instance, tree))),
  };
  const network: Network = { ...spanning, optional: sites && optionalNodes(sites, spanning) };
  return withLimits(network, prepareLimits(network, instance, environment));
}

export function withLimits(network: Network, limits: readonly PreparedLimit[]): NetworkProblem {
  const degrees = limits.flatMap(({ mostEdges }) => mostEdges ?? []);
  const mostEdges = degrees.length > 0 ? degrees.reduce((a, b) => a.map((most, v) => Math.min(most, b[v]))) : null;
  return {
    ...network,
    limits,
    leastExtraCost: limits.reduce((sum, { leastObjective = 0 }) => sum + leastObjective, 0),
    mostEdges,
    maxDegree: mostEdges?.reduce((a, b, v) => (network.roots.includes(v) ? a : Math.max(a, b)), 0) ?? Infinity,
  };
}

/** A problem with no limits but those on hops and depth that are given. */
export function plainProblem(given: Pick<Network, "graph" | "costs"> & Partial<Network>): NetworkProblem {
  const { graph, costs, commodities = [] } = given;
  const network: Network = {
    model: "hop",
    listedGraph: graph,
    listedCommodities: commodities.map((commodity) => ({ ...commodity, demand: 0 })),
    commodities,
    demands: [],
    cableCosts: costs,
    lengths: costs,
    roots: [],
    supplies: [],
    optional: null,
    budget: Infinity,
    depth: Infinity,
    diameter: Infinity,
    forced: new Int32Array(0),
    ...NO_LOADS,
    paths: new Map(),
    whyRuledOut: () => "is forbidden",
    describe: () => ({}),
    ...given,
  };
  return withLimits(network, prepareLimits(network, { edges: [] }, {}));
}

/** The commodities that need a route and, with `expandRoot`, one from a single root to every node. */
export function routedCommodities(
  { graph, commodities, roots, depth }: NetworkProblem,
  expandRoot: boolean,
): Commodity[] {
  const expanded = expandRoot && roots.length === 1 && depth < Infinity;
  const fromRoot = Array.from({ length: expanded ? graph.nodeCount : 0 }, (_, to) => ({
    from: roots[0],
    to,
    hops: depth,
  }));
  return [...commodities, ...fromRoot].filter(({ from, to }) => from !== to);
}
