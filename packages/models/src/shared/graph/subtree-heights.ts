import type { Cycle, LinkedTree, RootedTree } from "@tree-admm/core";

/** For each node's subtree, its height and its longest route, kept up through exchanges. */
export class SubtreeHeights {
  readonly height: Int32Array;
  readonly longest: Int32Array;
  /** After `measure`. */
  measuredHeight = 0;
  measuredLongest = 0;
  private readonly tree: LinkedTree;

  constructor(tree: LinkedTree) {
    this.tree = tree;
    this.height = new Int32Array(tree.parent.length);
    this.longest = new Int32Array(tree.parent.length);
  }

  reset({ order }: RootedTree): void {
    for (let i = order.length - 1; i >= 0; i--) this.update(order[i]);
  }

  /** The subtrees that changed are those above either end of the edge that left. */
  exchange({ child, parent }: Cycle, position: number): void {
    for (let v = parent[position]; v >= 0; v = this.tree.parent[v]) this.update(v);
    for (let v = child[position]; v >= 0; v = this.tree.parent[v]) this.update(v);
  }

  /** Measures the node's subtree without those of up to two of its children. */
  measure(v: number, without: number, alsoWithout: number): void {
    const { firstChild, nextSibling } = this.tree;
    let height = 0;
    let longest = 0;
    for (let child = firstChild[v]; child >= 0; child = nextSibling[child]) {
      if (child === without || child === alsoWithout) continue;
      longest = Math.max(longest, this.longest[child], height + this.height[child] + 1);
      height = Math.max(height, this.height[child] + 1);
    }
    this.measuredHeight = height;
    this.measuredLongest = longest;
  }

  private update(v: number): void {
    this.measure(v, -1, -1);
    this.height[v] = this.measuredHeight;
    this.longest[v] = this.measuredLongest;
  }
}
