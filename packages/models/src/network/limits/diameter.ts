import {
  type Cycle,
  type Graph,
  type LinkedTree,
  type RootedTree,
  subgraph,
  type Term,
  type TermTracker,
} from "@tree-admm/core";
import { depthBoundedTree, diameterBoundedTree } from "@tree-admm/projections";
import { SubtreeHeights } from "../../shared/graph/subtree-heights.js";
import { directionsOf } from "../milp/directions.js";
import { addLevels } from "../milp/levels.js";
import type { LimitModule } from "./contract.js";

export const diameter: LimitModule = {
  name: "diameter",
  publicKeys: ["diameter"],
  prepare({ graph, roots, depth, diameter: hops }) {
    if (hops === Infinity) return null;
    return {
      ...diameterLimit(graph, hops),
      projection(edges) {
        const part = subgraph(graph, edges);
        if (roots.length < 2) return diameterBoundedTree({ ...part, directed: false }, { diameter: hops });
        // No projection bounds the diameter of each tree of a forest, but it bounds their depth.
        return depth < Infinity ? null : depthBoundedTree(part, { roots, hops });
      },
      formulate({ program, edges, leftOut }) {
        const limit = { tag: "diameter", deepest: Math.floor(hops / 2), roots: [], centreEdges: hops % 2 === 1 };
        addLevels(program, leftOut, directionsOf(graph, edges, false), limit);
      },
    };
  },
};

/** The most hops between two nodes of one tree, with direction ignored. `height` is room for a number for each node. */
export function longestRoute({ order, parent, rootCount }: RootedTree, height: Int32Array): number {
  height.fill(0);
  let longest = 0;
  for (let i = order.length - 1; i >= rootCount; i--) {
    const up = parent[order[i]];
    const branch = height[order[i]] + 1;
    longest = Math.max(longest, height[up] + branch);
    height[up] = Math.max(height[up], branch);
  }
  return longest;
}

/** No two nodes of a tree are more than `hops` edges apart, with direction ignored. */
export function diameterLimit(graph: Graph, hops: number): Term {
  const height = new Int32Array(graph.nodeCount);
  const evaluation = { objective: 0, violation: 0 };
  return {
    onlyLimits: true,
    evaluate(tree) {
      evaluation.violation = Math.max(0, longestRoute(tree, height) - hops);
      return evaluation;
    },
    explain(tree) {
      const longest = longestRoute(tree, height);
      return longest > hops ? [`the longest route takes ${longest} hops; the diameter limit is ${hops}`] : [];
    },
    track: (tree) => new DiameterTracker(graph, hops, tree),
  };
}

/**
 * The cycle's nodes form a line, with a branch of some height at each. After an exchange the longest route lies within
 * a branch, within the part of the line before or after the leaving edge, or takes the entering edge. In a forest the
 * line may have a gap between two roots.
 */
class DiameterTracker implements TermTracker {
  readonly objective = 0;
  violation = 0;
  readonly excess = new Float64Array(1);
  /** One hop too many here usually stands for many nodes that lie too far out. */
  readonly excessUnit = 0.05;
  private readonly graph: Graph;
  private readonly hops: number;
  private readonly tree: LinkedTree;
  private readonly heights: SubtreeHeights;
  private roots = new Int32Array(0);
  /** By place on the line: the branch's height. */
  private readonly branch: Int32Array;
  /** The longest route among the places up to here, back to the gap, and the farthest of them from the line's start. */
  private readonly longestBefore: Int32Array;
  private readonly reachBefore: Int32Array;
  /** The same for the places from here on, and the line's end. */
  private readonly longestAfter: Int32Array;
  private readonly reachAfter: Int32Array;
  /** The longest route that no exchange on this cycle changes. */
  private fixed = 0;
  private steps = 0;

  constructor(graph: Graph, hops: number, tree: LinkedTree) {
    const perNode = (): Int32Array => new Int32Array(graph.nodeCount);
    this.graph = graph;
    this.hops = hops;
    this.tree = tree;
    this.heights = new SubtreeHeights(tree);
    this.branch = perNode();
    this.longestBefore = perNode();
    this.reachBefore = perNode();
    this.longestAfter = perNode();
    this.reachAfter = perNode();
  }

  reset(tree: RootedTree): void {
    this.roots = tree.order.slice(0, tree.rootCount);
    this.heights.reset(tree);
    this.update();
  }

  price(cycle: Cycle, weights: Float64Array, change: Float64Array): number {
    const { branch, longestBefore, reachBefore, longestAfter, reachAfter } = this;
    const { length, apex } = cycle;
    this.steps = 4 * length;
    const last = this.measureBranches(cycle);
    const gap = last > length ? apex : -1;
    for (let i = 0, reach = 0; i <= last; i++) {
      const starts = i === 0 || i === gap + 1;
      longestBefore[i] = starts ? 0 : Math.max(longestBefore[i - 1], reach + 1 + branch[i]);
      reach = starts ? branch[i] : Math.max(reach + 1, branch[i]);
      reachBefore[i] = Math.max(i > 0 ? reachBefore[i - 1] : 0, i + branch[i]);
    }
    for (let i = last, reach = 0; i >= 0; i--) {
      const starts = i === last || i === gap;
      longestAfter[i] = starts ? 0 : Math.max(longestAfter[i + 1], reach + 1 + branch[i]);
      reach = starts ? branch[i] : Math.max(reach + 1, branch[i]);
      reachAfter[i] = Math.max(i < last ? reachAfter[i + 1] : 0, last - i + branch[i]);
    }
    for (let j = 0; j < length; j++) {
      // The line is cut after this place. The entering edge joins its first piece to its last.
      const cut = gap >= 0 && j >= apex ? j + 1 : j;
      const firstEnd = gap >= 0 ? Math.min(cut, gap) : cut;
      const lastStart = Math.max(cut, gap) + 1;
      const within = Math.max(
        longestBefore[cut],
        longestAfter[cut + 1],
        longestBefore[firstEnd],
        longestAfter[lastStart],
      );
      const longest = Math.max(this.fixed, within, reachBefore[firstEnd] + 1 + reachAfter[lastStart]);
      change[j] += weights[0] * (Math.max(0, longest - this.hops) - this.violation);
    }
    return this.steps;
  }

  exchange(cycle: Cycle, position: number): void {
    // An arborescence without a given root may have taken a new one.
    if (this.tree.parent[cycle.child[position]] < 0) this.roots[0] = cycle.child[position];
    this.heights.exchange(cycle, position);
    this.update();
  }

  private update(): void {
    this.violation = Math.max(0, this.longestExcept(-1, -1) - this.hops);
    this.excess[0] = this.violation;
  }

  private longestExcept(root: number, otherRoot: number): number {
    const { roots } = this;
    let longest = 0;
    for (let i = 0; i < roots.length; i++) {
      if (roots[i] !== root && roots[i] !== otherRoot) longest = Math.max(longest, this.heights.longest[roots[i]]);
    }
    this.steps += roots.length;
    return longest;
  }

  /** Fills `branch` and `fixed`, and returns the line's last place. */
  private measureBranches({ entering, length, apex, child, parent }: Cycle): number {
    const { branch } = this;
    const tailTop = apex > 0 ? parent[apex - 1] : this.graph.tail[entering];
    const headTop = apex < length ? parent[apex] : this.graph.head[entering];
    const belowTailTop = apex > 0 ? child[apex - 1] : -1;
    const belowHeadTop = apex < length ? child[apex] : -1;
    const last = tailTop === headTop ? length : length + 1;
    this.fixed = 0;
    for (let j = 0; j < apex; j++) branch[j] = this.measure(child[j], j > 0 ? child[j - 1] : -1, -1);
    for (let j = apex; j < length; j++) {
      branch[j + 1 + last - length] = this.measure(child[j], j + 1 < length ? child[j + 1] : -1, -1);
    }
    branch[apex] = this.measure(tailTop, belowTailTop, belowHeadTop);
    if (tailTop !== headTop) branch[apex + 1] = this.measure(headTop, belowHeadTop, -1);
    // All that lies above the apex belongs to its branch.
    let root = tailTop;
    for (let hops = 1, reach = branch[apex]; this.tree.parent[root] >= 0; hops++) {
      const height = this.measure(this.tree.parent[root], root, -1);
      this.fixed = Math.max(this.fixed, reach + 1 + height);
      reach = Math.max(reach + 1, height);
      branch[apex] = Math.max(branch[apex], hops + height);
      root = this.tree.parent[root];
    }
    this.fixed = Math.max(this.fixed, this.longestExcept(root, headTop));
    return last;
  }

  private measure(v: number, without: number, alsoWithout: number): number {
    const { heights } = this;
    heights.measure(v, without, alsoWithout);
    this.fixed = Math.max(this.fixed, heights.measuredLongest);
    this.steps += this.tree.degree[v];
    return heights.measuredHeight;
  }
}
