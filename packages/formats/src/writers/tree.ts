import type { Instance, NodeId, Result, ResultEdge } from "@tree-admm/core";
import type { NetworkDetails } from "@tree-admm/models/network";
import type { Position } from "../graph/distance.js";
import { isRecord } from "../text/json.js";

const FLOW_KEYS = ["flow", "type", "traffic"] as const;
type FlowKey = (typeof FLOW_KEYS)[number];
type Carried = NonNullable<NetworkDetails["flows"]>[number];

export interface Tree {
  readonly directed: boolean;
  readonly geographic: boolean;
  readonly nodes: readonly { readonly id: string; readonly position?: Position }[];
  /** With their costs, in a model that has costs, and with what they carry. */
  readonly edges: readonly (ResultEdge & { readonly cost?: number } & Pick<Carried, FlowKey>)[];
  /** Those that some edge has. */
  readonly flowKeys: readonly FlowKey[];
  readonly hasCosts: boolean;
}

const list = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

/** The nodes that belong to the answer even when no edge touches them. */
function loneNodes(result: Result, instance: Instance): unknown[] {
  if (result.objective === null) return [];
  const { nodes, root, roots, sources, sinks, terminals, prizes } = instance;
  const isPartial = instance.model === "steiner" || (instance.model === "network" && (terminals ?? prizes));
  const kept = isPartial ? [terminals, result.details.nodes] : [nodes, roots, sources, sinks];
  return [root, ...kept.flatMap(list)].filter((id) => typeof id === "string" || typeof id === "number");
}

export function positionsOf({ positions, nodes }: Instance): Map<string, Position> {
  const located = list(positions ?? nodes).filter(isRecord);
  return new Map(
    located.flatMap(({ id, node = id, x, y }) =>
      typeof x === "number" && typeof y === "number" ? [[String(node), { node: node as NodeId, x, y }]] : [],
    ),
  );
}

/** What the writers show of a result, with the costs and coordinates that its instance holds. */
export function describeTree(result: Result, instance: Instance): Tree {
  const rows = list(instance.edges);
  const flows = new Map(
    list(result.details.flows)
      .filter(isRecord)
      .map((carried) => [carried.row, carried]),
  );
  const flowKeys = FLOW_KEYS.filter((key) => [...flows.values()].some((carried) => key in carried));
  const edges = result.edges.map((plain) => {
    const edge = { ...plain, ...Object.fromEntries(flowKeys.map((key) => [key, flows.get(plain.row)?.[key]])) };
    const source = rows[edge.row - 1];
    return isRecord(source) && typeof source.cost === "number" ? { ...edge, cost: source.cost } : edge;
  });
  const ids = new Set([...edges.flatMap(({ from, to }) => [from, to]), ...loneNodes(result, instance)].map(String));
  const positions = positionsOf(instance);
  return {
    directed: instance.directed === true,
    geographic: instance.geographic === true,
    nodes: Array.from(ids, (id) => ({ id, position: positions.get(id) })),
    edges,
    flowKeys,
    hasCosts: edges.some((edge) => "cost" in edge),
  };
}
