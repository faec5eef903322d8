import { InputError, type NodeIndex } from "@tree-admm/core";
import type { NetworkInstance } from "../schema.js";
import { fits } from "./loads.js";

/** What a root can feed, and what it costs if it has any edge. */
export interface RootSupply {
  readonly root: number;
  /** +∞ if it can feed all loads. */
  readonly capacity: number;
  readonly cost: number;
}

/** One for each root, in their order. */
export function compileSupplies(
  { supplies = [] }: Pick<NetworkInstance, "supplies">,
  nodes: NodeIndex,
  roots: readonly number[],
  totalLoad: number,
): RootSupply[] {
  const listed = new Map<number, RootSupply>();
  const isRoot = new Set(roots);
  supplies.forEach(({ node, capacity = Infinity, cost = 0 }, i) => {
    const place = `supplies[${i}].node`;
    const root = nodes.get(node, place);
    if (!isRoot.has(root)) throw new InputError(`node ${JSON.stringify(node)} is not a root; list it in roots`, place);
    if (listed.has(root)) throw new InputError(`node ${JSON.stringify(node)} is listed twice`, place);
    listed.set(root, { root, capacity: fits(totalLoad, capacity) ? Infinity : capacity, cost });
  });
  return roots.map((root) => listed.get(root) ?? { root, capacity: Infinity, cost: 0 });
}
