import { type Adjacency, adjacency, type Random } from "@tree-admm/core";
import { PARAMETERS } from "./parameters.js";
import type { PartialForest } from "./partial-forest.js";

const TUNING = PARAMETERS.ruinRecreate;

/**
 * Takes a path of nodes out of each of a few components that lie side by side, after Christiaens and Vanden Berghe's
 * adjacent string removal. What hung from a path is joined to the node above it, or stays loose as a piece.
 */
export class StringRemoval {
  /** After `remove`: the tops of the loose pieces, most of which are single nodes. */
  readonly pieces: Int32Array;
  count = 0;
  private readonly entering: Adjacency;
  /** The last removal that touched the component below each node. */
  private readonly stamp: Int32Array;
  private removals = 0;
  private readonly path: Int32Array;

  /** `nearest` lists other nodes for each, the nearest first. */
  constructor(
    private readonly forest: PartialForest,
    private readonly nearest: readonly Int32Array[],
    private readonly random: Random,
  ) {
    const { nodeCount } = forest.graph;
    this.pieces = new Int32Array(nodeCount);
    this.entering = adjacency(forest.graph, "in");
    this.stamp = new Int32Array(nodeCount);
    this.path = new Int32Array(nodeCount);
  }

  remove(seed: number): void {
    const { forest, random, stamp } = this;
    const { parent, isRoot } = forest;
    const near = this.nearest[seed];
    this.count = 0;
    this.removals = (this.removals + 1) | 0;
    for (let i = -1, left = 1 + random.below(TUNING.mostStrings); i < near.length && left > 0; i++) {
      const v = i < 0 ? seed : near[i];
      let top = v;
      while (parent[top] >= 0 && !isRoot[parent[top]]) top = parent[top];
      forest.steps += 4;
      if (parent[top] < 0 || stamp[top] === this.removals) continue;
      stamp[top] = this.removals;
      this.removePath(v, 1 + random.below(TUNING.longestString));
      left--;
    }
  }

  /** A path of up to `length` nodes through this one. */
  private removePath(through: number, length: number): void {
    const { forest, random, path } = this;
    const { parent, firstChild, nextSibling, degree, isRoot } = forest;
    let lowest = through;
    for (let down = random.below(length); down > 0 && firstChild[lowest] >= 0; down--) {
      let skipped = degree[lowest] > 2 ? random.below(degree[lowest] - 1) : 0;
      for (lowest = firstChild[lowest]; skipped > 0; skipped--) lowest = nextSibling[lowest];
    }
    let size = 0;
    let above = lowest;
    for (; size < length && !isRoot[above]; above = parent[above]) path[size++] = above;
    for (let i = size - 1; i >= 0; i--) forest.cut(path[i]);
    for (let i = 0; i < size; i++) {
      this.pieces[this.count++] = path[i];
      while (firstChild[path[i]] >= 0) {
        const orphan = firstChild[path[i]];
        forest.cut(orphan);
        if (!this.splice(orphan, above)) this.pieces[this.count++] = orphan;
      }
    }
  }

  private splice(orphan: number, above: number): boolean {
    const { forest } = this;
    const { start, node, edge } = this.entering;
    if (forest.degree[above] >= forest.mostEdges[above]) return false;
    for (let slot = start[orphan]; slot < start[orphan + 1]; slot++) {
      if (node[slot] !== above) continue;
      forest.link(orphan, above, edge[slot]);
      if (forest.isRoot[above]) this.stamp[orphan] = this.removals;
      return true;
    }
    return false;
  }
}
