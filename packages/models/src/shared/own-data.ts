import { InputError, type NodeId } from "@tree-admm/core";
import * as z from "zod/mini";
import { nodeIdSchema, parse } from "./parse.js";

type Keys = Readonly<Record<string, unknown>>;

/** What a reader adds to a table of edges, and what says nothing about the problem. */
const IGNORED = [
  "formatVersion",
  "model",
  "name",
  "nodes",
  "directed",
  "positions",
  "geographic",
  "crs",
  "border",
  "obstacles",
  "units",
];

/** The list under a key, or an empty one. */
export function listAt<Item>(data: Keys, key: string, item: z.ZodMiniType<Item>): Item[] {
  return parse(z.object({ [key]: z.optional(z.array(item)) }), data)[key] ?? [];
}

export const endsSchema = z.looseObject({ from: nodeIdSchema, to: nodeIdSchema });

/** An owner's data may hold only the model's private keys. All owners must agree on the others. */
export function checkOwnKeys(common: Keys, own: Keys, allowed: readonly string[]): void {
  for (const [key, value] of Object.entries(own)) {
    if (allowed.includes(key) || IGNORED.includes(key) || JSON.stringify(value) === JSON.stringify(common[key]))
      continue;
    throw new InputError(`belongs in the common file; an owner's data has ${allowed.join(", ")}`, key);
  }
}

export function checkOwned(node: NodeId, owns: (node: NodeId) => boolean, place: string): void {
  if (!owns(node)) throw new InputError(`node ${JSON.stringify(node)} belongs to another agent`, place);
}

/**
 * The common edges with the owner's data, which is matched by the ends; parallel edges go in order. Other agents' edges
 * get `standIn`, so that the model can check the whole.
 */
export function mergeEdges(
  common: Keys,
  own: Keys,
  owns: (node: NodeId) => boolean,
  key: string,
  standIn: Keys,
  directed: boolean,
): Keys[] {
  const edges: Keys[] = [];
  const open = new Map<string, number[]>();
  const endsOf = ({ from, to }: z.infer<typeof endsSchema>): string => {
    const ends = [String(from), String(to)];
    return JSON.stringify(directed ? ends : ends.sort());
  };
  for (const [e, edge] of listAt(common, key, endsSchema).entries()) {
    const mine = owns(edge.from) || owns(edge.to);
    edges.push(mine ? edge : { ...standIn, ...edge });
    if (mine) open.set(endsOf(edge), [...(open.get(endsOf(edge)) ?? []), e]);
  }
  for (const [i, edge] of listAt(own, key, endsSchema).entries()) {
    const e = open.get(endsOf(edge))?.shift();
    const ends = `from ${JSON.stringify(edge.from)} to ${JSON.stringify(edge.to)}`;
    if (e === undefined)
      throw new InputError(`the common file has no further edge ${ends} at this agent's nodes`, `${key}[${i}]`);
    edges[e] = { ...edges[e], ...edge, from: edges[e].from, to: edges[e].to };
  }
  for (const { from, to, ...data } of [...open.values()].flat().map((e) => edges[e])) {
    const missing = Object.keys(standIn).find((name) => data[name] === undefined);
    if (missing)
      throw new InputError(`the edge from ${JSON.stringify(from)} to ${JSON.stringify(to)} has no ${missing}`, key);
  }
  return edges;
}

/** A share's data with the cost of each of its edges changed. */
export function mapEdgeCosts(data: { readonly edges: readonly { cost: number }[] }, change: (cost: number) => number) {
  return { ...data, edges: data.edges.map((edge) => ({ ...edge, cost: change(edge.cost) })) };
}
