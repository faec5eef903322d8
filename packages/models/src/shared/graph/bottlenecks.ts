/**
 * Kruskal's merges, kept as a union tree without shortcuts. When edges are joined lightest first, it tells the
 * heaviest edge on the tree's route between two nodes in O(log n): the one that a new edge between them would replace.
 */
export class Bottlenecks {
  private readonly parent: Int32Array;
  private readonly size: Int32Array;
  /** The weight of the edge that put a node under its parent; +∞ at a top. */
  private readonly joinedAt: Float64Array;

  constructor(nodeCount: number) {
    this.parent = new Int32Array(nodeCount);
    this.size = new Int32Array(nodeCount);
    this.joinedAt = new Float64Array(nodeCount);
    this.reset();
  }

  reset(): void {
    this.parent.fill(-1);
    this.size.fill(1);
    this.joinedAt.fill(Infinity);
  }

  /** Returns false if the two were joined already. */
  join(a: number, b: number, weight: number): boolean {
    const { parent, size } = this;
    let x = a;
    let y = b;
    while (parent[x] >= 0) x = parent[x];
    while (parent[y] >= 0) y = parent[y];
    if (x === y) return false;
    const top = size[x] >= size[y] ? x : y;
    const below = x + y - top;
    parent[below] = top;
    size[top] += size[below];
    this.joinedAt[below] = weight;
    return true;
  }

  /** −∞ for a node and itself, +∞ for nodes not yet joined. */
  between(a: number, b: number): number {
    const { parent, joinedAt } = this;
    let weight = -Infinity;
    for (let x = a, y = b; x !== y && weight < Infinity; ) {
      if (joinedAt[x] <= joinedAt[y]) {
        weight = joinedAt[x];
        x = parent[x];
      } else {
        weight = joinedAt[y];
        y = parent[y];
      }
    }
    return weight;
  }
}
