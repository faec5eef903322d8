import { PARAMETERS } from "./parameters.js";

/** The distinct components within the limits that a search has met. When it is full it takes no more. */
export class ComponentPool {
  size = 0;
  /** Component b holds the `nodes` from `start[b]` up to `start[b + 1]`. */
  readonly start = new Int32Array(PARAMETERS.recombination.mostComponents + 1);
  readonly nodes = new Int16Array(PARAMETERS.recombination.mostNodes);
  readonly cost = new Float64Array(PARAMETERS.recombination.mostComponents);
  private readonly key = new Int32Array(PARAMETERS.recombination.mostComponents);
  /** Cut to 30 bits, since a set holds such small integers without allocating. */
  private readonly keys = new Set<number>();

  /** Takes `count` entries of `members`, from `first` on. */
  add(key: number, cost: number, members: ArrayLike<number>, first: number, count: number): void {
    const { start, nodes, size } = this;
    if (size === this.cost.length || start[size] + count > nodes.length || this.keys.has(key >> 2)) return;
    this.keys.add(key >> 2);
    this.key[size] = key;
    for (let i = 0; i < count; i++) nodes[start[size] + i] = members[first + i];
    start[size + 1] = start[size] + count;
    this.cost[this.size++] = cost;
  }

  /** Drops all but these components, which are given in rising order. */
  retain(components: Int32Array): void {
    const start = this.start.slice(0, this.size + 1);
    this.size = 0;
    this.keys.clear();
    for (const b of components) this.add(this.key[b], this.cost[b], this.nodes, start[b], start[b + 1] - start[b]);
  }

  nodesOf(component: number): Int16Array {
    return this.nodes.subarray(this.start[component], this.start[component + 1]);
  }
}
