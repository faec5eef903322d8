import { type EdgeList, type Graph, InfeasibleError, type Projection, RootedTree, type Work } from "@tree-admm/core";
import { type FixedEdges, warnOfMisspelling, withFixedEdges } from "./fixed-edges.js";
import { Centres } from "./kernels/centres.js";
import { checkCount, requireUndirected } from "./kernels/checks.js";
import { LevelSearch } from "./kernels/level-search.js";
import { MinHeap } from "./kernels/min-heap.js";
import { mark, weightOf } from "./kernels/weights.js";
import { UnlimitedTree } from "./unlimited-tree.js";

export interface DiameterBoundedOptions extends FixedEdges {
  /** The most edges between any two nodes. */
  readonly diameter: number;
}

const CENTRES_TRIED = 8;

/**
 * The spanning trees of an undirected graph with at most `diameter` edges between any two nodes. Approximate: such a
 * tree has half that depth from its centre, so a few centres near the minimum tree's are tried as roots.
 * Unless edges are forced, it finds a member whenever there is one.
 */
export function diameterBoundedTree(graph: Graph, options: DiameterBoundedOptions): Projection {
  warnOfMisspelling("diameterBoundedTree", options, "diameter");
  requireUndirected(graph, "a limit on the diameter", "a depth-bounded tree");
  const { diameter } = options;
  checkCount(diameter, 0, "diameter");
  const relaxation = new UnlimitedTree(graph, [], options);
  return withFixedEdges(graph, options, (rules) => {
    const centres = new Centres(rules.usable, diameter);
    if (!centres.anyViable()) throw new InfeasibleError(`no spanning tree has a diameter of at most ${diameter}`);
    const search = new CentreSearch(rules.usable, diameter, centres, relaxation.tree);
    const copy = new Int32Array(graph.nodeCount - 1);
    const edges = { edges: copy, length: copy.length };
    return {
      exact: false,
      *choose(weights, out) {
        relaxation.solve(weights);
        const binds = search.measure() > diameter;
        mark(binds ? yield* search.run(rules.favoured(weights)) : relaxation.tree, out);
        return true;
      },
      holds: (chosen, point) => relaxation.projection.contains(point) && new Centres(chosen, diameter).anyViable(),
      limit: {
        roots: [],
        excess(tree) {
          // The deepest node is an end of a longest path.
          copy.set(tree.edges);
          tree.assign(edges, tree.deepest());
          return tree.depth.reduce((sum, hops) => sum + Math.max(0, hops - diameter), 0);
        },
      },
    };
  });
}

class CentreSearch {
  private readonly centres: Centres;
  private readonly minimumTree: EdgeList;
  private readonly guide: RootedTree;
  private readonly levels: LevelSearch;
  private readonly ranking: MinHeap;
  /** The most hops from each node to another in the minimum tree. */
  private readonly eccentricity: Int32Array;

  constructor(graph: Graph, diameter: number, centres: Centres, minimumTree: EdgeList) {
    this.centres = centres;
    this.minimumTree = minimumTree;
    this.guide = new RootedTree(graph);
    this.levels = new LevelSearch(graph, { roots: [], depth: Infinity, diameter });
    this.ranking = new MinHeap(centres.count);
    this.eccentricity = new Int32Array(graph.nodeCount);
  }

  /** The minimum tree's diameter. Every node's farthest is an end of the longest path. */
  measure(): number {
    const { guide, eccentricity, minimumTree } = this;
    guide.assign(minimumTree, 0);
    guide.assign(minimumTree, guide.deepest());
    eccentricity.set(guide.depth);
    guide.assign(minimumTree, guide.deepest());
    for (let v = 0; v < eccentricity.length; v++) eccentricity[v] = Math.max(eccentricity[v], guide.depth[v]);
    return guide.height;
  }

  /** After `measure`: a descent from each of the first viable centres, then annealing from the best. */
  *run(weights: Float64Array): Work<EdgeList> {
    const { centres, ranking, levels, guide, minimumTree } = this;
    this.rank(weights);
    yield* levels.assign(weights);
    for (let tried = 0; tried < CENTRES_TRIED && ranking.size > 0; ) {
      const centre = ranking.pop();
      yield;
      if (!centres.viable(centre)) continue;
      tried++;
      const ends = centres.ends(centre);
      guide.assign(minimumTree, ends[0]);
      yield* levels.descend(ends, guide);
    }
    yield* levels.anneal(minimumTree);
    return levels.best;
  }

  /** Central in the minimum tree first; for an edge, a typical tree edge's worth of extra weight counts as a hop. */
  private rank(weights: Float64Array): void {
    const { centres, ranking, eccentricity, minimumTree } = this;
    const mean = weightOf(minimumTree, weights) / minimumTree.length;
    let deviation = 0;
    for (let i = 0; i < minimumTree.length; i++) deviation += Math.abs(weights[minimumTree.edges[i]] - mean);
    const hop = deviation / minimumTree.length || 1;
    ranking.clear();
    for (let centre = 0; centre < centres.count; centre++) {
      const ends = centres.ends(centre);
      const extra = centres.areEdges ? (weights[centre] - mean) / hop : 0;
      ranking.push(centre, eccentricity[ends[0]] + eccentricity[ends[1]] + extra);
    }
  }
}
