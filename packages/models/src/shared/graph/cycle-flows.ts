import type { Cycle, LinkedTree, RootedTree } from "@tree-admm/core";

type Ordered = Pick<RootedTree, "order" | "parent" | "rootCount">;
type SlotCycle = Pick<Cycle, "length" | "apex" | "slots">;

/** Writes the load in each node's subtree, which is the flow on the edge above it. */
export function subtreeLoads({ order, parent, rootCount }: Ordered, loads: Float64Array, out: Float64Array): void {
  out.set(loads);
  for (let i = order.length - 1; i >= rootCount; i--) out[parent[order[i]]] += out[order[i]];
}

/** The loads rounded to the last binary digit of their total. All sums of them are exact, so no error builds up. */
export function exactlySummable(loads: Float64Array): Float64Array {
  const total = loads.reduce((sum, load) => sum + Math.abs(load), 0);
  const digit = Math.max(Number.MIN_VALUE, 2 ** (Math.ceil(Math.log2(total)) - 52));
  return loads.map((load) => Math.round(load / digit) * digit);
}

/**
 * The flows on a tree under edge exchanges. An edge's flow is the load below it, and loads may have either sign. With sᵢ
 * the flow at position i of a cycle, signed by its direction around it, removing edge j sends −sⱼ around: edge i then
 * carries ±(sᵢ − sⱼ), and the entering edge ±sⱼ.
 */
export class CycleFlows {
  /** By slot. */
  readonly flow: Float64Array;
  /** sᵢ on the cycle that was read last. */
  readonly signed: Float64Array;
  private readonly tree: Pick<LinkedTree, "parentSlot">;
  private readonly loads: Float64Array;

  constructor(tree: CycleFlows["tree"], loads: Float64Array) {
    this.tree = tree;
    this.loads = exactlySummable(loads);
    this.flow = new Float64Array(loads.length);
    this.signed = new Float64Array(loads.length);
  }

  reset(rooted: Ordered): void {
    const { parentSlot } = this.tree;
    const below = this.signed;
    subtreeLoads(rooted, this.loads, below);
    for (let v = 0; v < below.length; v++) if (parentSlot[v] >= 0) this.flow[parentSlot[v]] = below[v];
  }

  read({ length, apex, slots }: SlotCycle): Float64Array {
    const { flow, signed } = this;
    for (let i = 0; i < apex; i++) signed[i] = flow[slots[i]];
    for (let i = apex; i < length; i++) signed[i] = -flow[slots[i]];
    return signed;
  }

  /** Afterwards `signed` holds the flows from before. */
  exchange(cycle: SlotCycle, position: number): void {
    const signed = this.read(cycle);
    const { flow } = this;
    const { length, apex, slots } = cycle;
    const moved = signed[position];
    // The edges between the leaving and the entering one are turned over.
    for (let i = 0; i < length; i++) {
      const climbs = position < apex ? i > position && i < apex : i < apex || i > position;
      flow[slots[i]] = climbs ? signed[i] - moved : moved - signed[i];
    }
    flow[slots[position]] = position < apex ? moved : -moved;
  }
}
