import { InputError, type Instance, indexNodes, type NodeId, runToEnd } from "@tree-admm/core";
import type { Divisible } from "@tree-admm/core/consensus";
import * as z from "zod/mini";
import { checkOwned, checkOwnKeys, endsSchema, listAt, mergeEdges } from "../../shared/own-data.js";
import { nodeIdSchema, parse } from "../../shared/parse.js";
import { Lookups } from "../graph/lookups.js";
import { minimumTree, positionsWhere } from "../graph/trees.js";
import { LIMIT_MODULES } from "../limits/index.js";
import { compileNetwork, type NetworkProblem } from "../problem.js";
import { type NetworkInstance, networkInstanceSchema } from "../schema.js";
import { NETWORK_KEYS, type NetworkData } from "./share.js";

type Name = NetworkProblem["model"];

/** The limits whose private data the shares divide. */
const DIVIDED = ["hops", "depth", "capacity", "cables", "flowCost", "routingCost"];

/** The keys that every agent gets. Refuses a limit that is neither divided nor public. */
function commonKeysOf(instance: NetworkInstance, { limits, roots, paths }: NetworkProblem): (keyof NetworkInstance)[] {
  if (instance.cables?.some(({ resistance }) => resistance))
    throw new InputError("agents cannot price a type's resistance; solve this centrally", "cables");
  if (instance.noCrossings && paths.size > 0)
    throw new InputError("needs the edges' paths, which no share holds; solve this centrally", "noCrossings");
  const fixed = instance.edges.findIndex(({ fixedCost }) => fixedCost !== undefined);
  if (fixed >= 0)
    throw new InputError("is not divided among agents; solve this centrally", `edges[${fixed}].fixedCost`);
  const plugged = (["within", "terms"] as const).filter((key) => instance[key]);
  const publicKeys = [...limits.map(({ kind }) => kind), ...plugged].flatMap((kind) => {
    const keys = LIMIT_MODULES.find(({ name }) => name === kind)?.publicKeys;
    if (keys || DIVIDED.includes(kind)) return (keys ?? []) as (keyof NetworkInstance)[];
    throw new InputError("needs data that no agent has whole; solve this centrally", kind);
  });
  const keys = new Set([...NETWORK_KEYS, ...publicKeys]);
  return [...keys].filter((key) => instance[key] !== undefined && (key !== "roots" || roots.length > 1));
}

/** `whole` is false where the instance has only one owner's data, which says nothing of what the others need. */
export function prepareNetwork(data: unknown, model: Name, whole = true): Divisible {
  // The agents prepare the projections and terms, since only they have the plugins.
  const listed = model === "hop" ? null : parse(networkInstanceSchema, data);
  const problem = compileNetwork(listed ? { ...listed, within: undefined, terms: undefined } : data, {}, model);
  const { listedGraph: graph, listedCommodities, roots, depth } = problem;
  const given = listed ?? (data as NetworkInstance);
  const ruledOut = positionsWhere(graph.edgeCount, (e) => problem.graph.head[e] !== graph.head[e]);
  const instance = ruledOut.length > 0 ? { ...given, forbidden: Array.from(ruledOut, (e) => e + 1) } : given;
  const keys = commonKeysOf(instance, problem);
  minimumTree(problem);
  const lookups = new Lookups(problem);
  for (const { refute } of problem.limits) if (refute) runToEnd(refute(problem, lookups));
  const unknown = !whole && model === "network";
  const known = {
    ...(roots.length === 1 && { root: roots[0] }),
    ...(depth < Infinity && { depth }),
    ...(whole && { commodityCount: listedCommodities.length }),
    ...(keys.length > 0 && { common: Object.fromEntries(keys.map((key) => [key, instance[key]])) }),
    ...((unknown ? roots.length > 0 : problem.loads) && { hasFlows: true }),
    ...((unknown || problem.demands.length > 0) && { hasTraffic: true }),
  };
  return {
    graph,
    divide(owner, agents) {
      const parts = Array.from(
        { length: agents },
        (): NetworkData => ({ ...known, edges: [], commodities: [], ...(instance.loads && { loads: [] }) }),
      );
      for (const [
        edge,
        { from: _from, to: _to, path: _path, feature: _feature, fields: _fields, ...values },
      ] of instance.edges.entries()) {
        for (const agent of new Set([owner[graph.tail[edge]], owner[graph.head[edge]]]))
          parts[agent].edges.push({ edge, ...values });
      }
      for (const [place, { from, to, hops, demand }] of listedCommodities.entries()) {
        parts[owner[from]].commodities.push({
          place,
          from,
          to,
          ...(hops < Infinity && { hops }),
          ...((demand > 0 || hops === Infinity) && { demand }),
        });
      }
      const nodes = indexNodes(graph);
      for (const { node, load } of instance.loads ?? [])
        parts[owner[nodes.find(node)]].loads?.push({ node: nodes.find(node), load });
      return parts;
    },
  };
}

export function prepareOwnNetwork(
  common: Instance,
  own: Readonly<Record<string, unknown>>,
  owns: (node: NodeId) => boolean,
  model: Name,
): Divisible {
  checkOwnKeys(common, own, ["edges", "commodities", "loads"]);
  const instance: Record<string, unknown> = {
    ...common,
    edges: mergeEdges(common, own, owns, "edges", { cost: 0 }, common.directed === true),
  };
  const commodities = listAt(own, "commodities", endsSchema);
  const loads = listAt(own, "loads", z.looseObject({ node: nodeIdSchema }));
  for (const [i, { from }] of commodities.entries()) checkOwned(from, owns, `commodities[${i}].from`);
  for (const [i, { node }] of loads.entries()) checkOwned(node, owns, `loads[${i}].node`);
  // Without a root `hops` is the commodities' limit, even at an owner that has none.
  const rooted = common.root !== undefined || common.roots !== undefined;
  if (own.commodities && rooted && common.hops !== undefined && !common.commodities) {
    throw new InputError(
      "would change the meaning of hops; give the common file an empty list of them, or depth for hops",
      "commodities",
    );
  }
  if (own.commodities || !rooted)
    instance.commodities = [...commodities, ...listAt(common, "commodities", z.unknown())];
  if (own.loads) instance.loads = [...loads, ...listAt(common, "loads", z.unknown())];
  return prepareNetwork(instance, model, false);
}
