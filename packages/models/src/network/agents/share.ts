import { InputError, type Instance } from "@tree-admm/core";
import type { Share } from "@tree-admm/core/consensus";
import * as z from "zod/mini";
import { indexBelow } from "../../shared/index-schema.js";
import { parse } from "../../shared/parse.js";
import { LIMIT_MODULES } from "../limits/index.js";
import { networkInstanceSchema } from "../schema.js";

const limit = z.int().check(z.minimum(1));
const count = z.int().check(z.minimum(0));
const amount = z.number().check(z.minimum(0));
const optional = z.optional(amount);

type Key = keyof typeof networkInstanceSchema.shape;

/** The keys of the network itself that every agent gets as they stand. Each limit's module names its own. */
export const NETWORK_KEYS: readonly Key[] = ["roots", "capacity", "cables", "forbidden", "units"];
const commonKeys = [...NETWORK_KEYS, ...LIMIT_MODULES.flatMap(({ publicKeys = [] }) => publicKeys)];
const { model: _model, edges: _edges, ...optionalKeys } = networkInstanceSchema.shape;
const commonSchema = z.pick(
  z.strictObject(optionalKeys),
  Object.fromEntries(commonKeys.map((key) => [key, true])) as Record<keyof typeof optionalKeys, true>,
);

function dataSchema({ topology: { nodes, tail } }: Share) {
  const node = indexBelow(nodes.length);
  return z.strictObject({
    /** Known to all: a single root, the most hops from a root, and how many commodities are listed, if anybody knows. */
    root: z.optional(node),
    depth: z.optional(limit),
    commodityCount: z.optional(count),
    common: z.optional(commonSchema),
    /** Known to all: whether an evaluation needs the edges' flows, and the demands' traffic. */
    hasFlows: z.optional(z.boolean()),
    hasTraffic: z.optional(z.boolean()),
    /** The edges at its nodes. Each end pays half of the cost. */
    edges: z.array(
      z.strictObject({
        edge: indexBelow(tail.length),
        cost: z.number(),
        length: optional,
        resistance: optional,
        capacity: optional,
      }),
    ),
    /** Those that start at its nodes, with their places in the instance's list. */
    commodities: z.array(
      z.strictObject({ place: count, from: node, to: node, hops: z.optional(limit), demand: optional }),
    ),
    /** Without the key each of its nodes draws 1. */
    loads: z.optional(z.array(z.strictObject({ node, load: amount }))),
  });
}

export type NetworkData = z.infer<ReturnType<typeof dataSchema>>;
export type HeldEdge = NetworkData["edges"][number];

export function readNetworkData(share: Share): NetworkData {
  const { data } = parse(z.object({ data: dataSchema(share) }), share);
  if (data.commodities.some(({ place }) => place >= (data.commodityCount ?? Infinity))) {
    throw new InputError("must be above the place of every commodity", "data.commodityCount");
  }
  return data;
}

export function assembleNetwork(shares: readonly Share[]): Instance {
  const [{ model, topology }] = shares;
  const { nodes, tail, head, directed, owner } = topology;
  const parts = shares.map(readNetworkData);
  const { root, depth, common, commodityCount } = parts[0];
  const edges = new Map<number, Omit<HeldEdge, "edge">>();
  // Each end pays half, so where the two disagree the edge costs their mean.
  for (const { edge, ...data } of parts.flatMap((part) => part.edges)) {
    edges.set(edge, { ...data, cost: (data.cost + (edges.get(edge)?.cost ?? data.cost)) / 2 });
  }
  const commodities = parts.flatMap((part) => part.commodities).sort((a, b) => a.place - b.place);
  if (edges.size !== tail.length || commodities.length !== (commodityCount ?? commodities.length)) {
    throw new InputError("some costs or commodities are in none of the shares");
  }
  const ones = (agent: number) => owner.flatMap((of, node) => (of === agent ? { node, load: 1 } : []));
  const loads = parts.some((part) => part.loads) ? parts.flatMap((part, agent) => part.loads ?? ones(agent)) : null;
  return {
    model,
    directed,
    nodes: [...nodes],
    edges: tail.map((from, e) => ({ from: nodes[from], to: nodes[head[e]], ...edges.get(e) })),
    ...common,
    ...(root !== undefined && { root: nodes[root] }),
    ...(depth !== undefined && { [model === "hop" ? "hops" : "depth"]: depth }),
    ...(commodities.length > 0 && {
      commodities: commodities.map(({ place: _place, from, to, ...rest }) => ({
        from: nodes[from],
        to: nodes[to],
        ...rest,
      })),
    }),
    ...(loads && { loads: loads.map(({ node, load }) => ({ node: nodes[node], load })) }),
  };
}
