import { InputError } from "../errors.js";

/** A user's name for a node. `7` and `"7"` are the same node; `"007"` is another. */
export type NodeId = string | number;

/** Numbers the users' node ids from 0, in order of first appearance. */
export class NodeIndex {
  readonly ids: NodeId[] = [];
  private readonly positions = new Map<string, number>();

  constructor(ids: Iterable<NodeId> = []) {
    for (const id of ids) this.add(id);
  }

  /** The node's number, new if the id was not seen before. */
  add(id: NodeId): number {
    const known = this.find(id);
    if (known >= 0) return known;
    this.positions.set(String(id), this.ids.length);
    return this.ids.push(id) - 1;
  }

  /** The node's number, or −1. */
  find(id: NodeId): number {
    return this.positions.get(String(id)) ?? -1;
  }

  /** The node's number; an unknown id is an error at `place`. */
  get(id: NodeId, place?: string): number {
    const node = this.find(id);
    if (node < 0) throw new InputError(`unknown node ${JSON.stringify(id)}`, place);
    return node;
  }
}
