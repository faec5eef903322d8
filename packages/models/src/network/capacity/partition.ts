import type { Random } from "@tree-admm/core";
import { ComponentPool } from "./component-pool.js";
import type { ComponentTree } from "./component-tree.js";
import type { Region } from "./region.js";

/**
 * A region's nodes, divided into components, each with its minimum tree. A set of nodes is known by the XOR of its
 * nodes' random keys (Zobrist hashing), so the key of a set that gains or loses a subtree follows at once.
 */
export class Partition {
  /** By node. A subtree is the `subtreeSize` members from its top's `position` on. */
  readonly componentOf: Int32Array;
  readonly parent: Int32Array;
  readonly position: Int32Array;
  readonly subtreeSize: Int32Array;
  readonly subtreeLoad: Float64Array;
  readonly subtreeKey: Int32Array;
  readonly nodeKey: Int32Array;
  /** By component. Its members stand in preorder from `component * size` on. */
  readonly members: Int32Array;
  readonly count: Int32Array;
  readonly load: Float64Array;
  readonly key: Int32Array;
  readonly cost: Float64Array;
  readonly excess: Float64Array;
  /** How many components break a limit. */
  broken = 0;
  /** Every component within the limits that it has held. */
  readonly pool = new ComponentPool();
  private readonly region: Region;
  private readonly tree: ComponentTree;
  private unused: number[] = [];
  private readonly nextPosition: Int32Array;

  constructor(region: Region, tree: ComponentTree, random: Random) {
    const { size } = region;
    const whole = (): Int32Array => new Int32Array(size + 1);
    const real = (): Float64Array => new Float64Array(size + 1);
    this.region = region;
    this.tree = tree;
    this.componentOf = whole();
    this.parent = whole();
    this.position = whole();
    this.subtreeSize = whole();
    this.subtreeLoad = real();
    this.subtreeKey = whole();
    this.nodeKey = whole().map(() => random.next() * 2 ** 32);
    this.members = new Int32Array((size + 1) * size);
    this.count = whole();
    this.load = real();
    this.key = whole();
    this.cost = real();
    this.excess = real();
    this.nextPosition = whole();
  }

  /** A component that is always empty. */
  get empty(): number {
    return this.region.size;
  }

  /** Summed anew, since a running sum would lose all digits to one very dear edge that comes and goes. */
  get totalCost(): number {
    let sum = 0;
    for (let component = 0; component < this.cost.length; component++) sum += this.cost[component];
    return sum;
  }

  /** Starts anew from these sets of nodes. */
  assign(sets: readonly ArrayLike<number>[]): void {
    this.unused = Array.from({ length: this.region.size }, (_, component) => component);
    this.cost.fill(0);
    this.broken = 0;
    for (const set of sets) this.add(set, 0, set.length);
  }

  remove(component: number): void {
    if (component === this.empty) return;
    this.cost[component] = 0;
    if (this.excess[component] > 0) this.broken--;
    this.unused.push(component);
  }

  /** Adds the nodes `from` up to `to` of the list, as one component for each root edge of their minimum tree. */
  add(list: ArrayLike<number>, from: number, to: number): void {
    const { tree, subtreeSize, subtreeLoad, subtreeKey, componentOf, position, nextPosition, members } = this;
    const { nodes, parent } = tree;
    const { size, loads } = this.region;
    const count = to - from;
    for (let i = 0; i < count; i++) {
      const v = list[from + i];
      nodes[i] = v;
      subtreeSize[v] = 1;
      subtreeLoad[v] = loads[v];
      subtreeKey[v] = this.nodeKey[v];
    }
    tree.span(count);
    for (let i = count - 1; i >= 0; i--) {
      const v = nodes[i];
      if (parent[v] === size) continue;
      subtreeSize[parent[v]] += subtreeSize[v];
      subtreeLoad[parent[v]] += subtreeLoad[v];
      subtreeKey[parent[v]] ^= subtreeKey[v];
    }
    for (let i = 0; i < count; i++) {
      const v = nodes[i];
      const top = parent[v] === size;
      this.parent[v] = parent[v];
      componentOf[v] = top ? (this.unused.pop() as number) : componentOf[parent[v]];
      position[v] = top ? componentOf[v] * size : nextPosition[parent[v]];
      nextPosition[parent[v]] += top ? 0 : subtreeSize[v];
      nextPosition[v] = position[v] + 1;
      members[position[v]] = v;
    }
    for (let i = from; i < to; i++)
      if (this.parent[list[i]] === size) this.record(list[i], subtreeSize[list[i]] < count);
  }

  /** `split`: the tree that was spanned last had further components, so this one is priced alone. */
  private record(top: number, split: boolean): void {
    const { tree } = this;
    const component = this.componentOf[top];
    const count = this.subtreeSize[top];
    if (split) {
      for (let i = 0; i < count; i++) tree.nodes[i] = this.members[this.position[top] + i];
      tree.price(count);
    }
    this.count[component] = count;
    this.load[component] = this.subtreeLoad[top];
    this.key[component] = this.subtreeKey[top];
    this.cost[component] = tree.cost;
    this.excess[component] = tree.excess;
    if (tree.excess > 0) this.broken++;
    else this.pool.add(this.key[component], tree.cost, this.members, this.position[top], count);
  }
}
