import { EdgeList, type Graph, type Projection, RootedTree } from "@tree-admm/core";
import { arborescence } from "./arborescence.js";
import type { FixedEdges } from "./fixed-edges.js";
import { multiRootArborescence } from "./multi-root.js";

/** The minimum tree without a limit on degree, depth or diameter: the bounded trees' start, and often their answer. */
export class UnlimitedTree {
  readonly tree: EdgeList;
  readonly rooted: RootedTree;
  readonly projection: Projection;
  private readonly mask: Uint8Array;

  constructor(graph: Graph, roots: readonly number[], { forced, forbidden }: FixedEdges) {
    this.projection =
      roots.length > 1
        ? multiRootArborescence(graph, { roots, forced, forbidden })
        : arborescence(graph, { root: roots.at(0), forced, forbidden });
    this.tree = new EdgeList(graph.nodeCount);
    this.rooted = new RootedTree(graph, roots);
    this.mask = new Uint8Array(graph.edgeCount);
  }

  solve(weights: Float64Array): void {
    this.projection.project(weights, this.mask);
    this.tree.assignMask(this.mask);
    this.rooted.assign(this.tree);
  }
}
