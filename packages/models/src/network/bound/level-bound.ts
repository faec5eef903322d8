import type { Random, Work } from "@tree-admm/core";
import type { LevelArcs } from "@tree-admm/projections";
import { type CutRank, DualAscent } from "../../shared/dual-ascent.js";
import type { NetworkContext } from "../context.js";
import { gather, positionsWhere } from "../graph/trees.js";
import { PARAMETERS } from "../parameters.js";
import { distances, keepLinks, type LayeredGraph, layeredGraph } from "./layered-graph.js";

const { mostLinks, linksPerRound, ascentsPerRound, furtherAscents, furtherLinks } = PARAMETERS.dualAscent;
/** A centre's cost this many times too high costs the bound three digits, so the graph is built anew. */
const OVERSIZED = 1e3;

/**
 * Small cuts first. `guide` marks the links of a good tree: a cut that it enters twice cannot be part of a proof that
 * it is optimal, so such cuts go last. `random` varies the order.
 */
function guidedRank({ start, from }: LayeredGraph, guide?: Uint8Array, random?: Random): CutRank {
  const bias = Float64Array.from(start, () => 1 + (random?.next() ?? 0));
  return (terminal, links, size) => {
    let entries = 0;
    for (let i = 0; guide && i < size; i++) entries += guide[links[i]];
    return (size + Math.max(0, entries - 1) * from.length) * bias[terminal];
  };
}

/** The bound by dual ascent on the layered graph, which shrinks as reduced costs rule out links against the best tree. */
export class LevelBound {
  /** The links not yet ruled out, and what each adds to the last bound; null before the first ascent has ended. */
  ranked: { readonly graph: LayeredGraph; readonly added: Float64Array } | null = null;
  private readonly context: NetworkContext;
  private readonly arcs: LevelArcs;
  private graph: LayeredGraph | null = null;
  private running: { readonly ascent: DualAscent; readonly steps: Work } | null = null;
  private ascents = 0;
  private chargedForCentre = 0;

  constructor(context: NetworkContext, arcs: LevelArcs) {
    this.context = context;
    this.arcs = arcs;
  }

  /** One round. The first is a single ascent, which the first shortlist waits for. */
  *improve(isFirst = false): Work {
    const { arcs } = this;
    const { cutoff, run } = this.context;
    if (arcs.count * arcs.deepest > mostLinks) return;
    const centreCost = this.centreCost();
    if (!this.graph || this.chargedForCentre > OVERSIZED * centreCost) {
      this.graph = layeredGraph(arcs, centreCost);
      this.chargedForCentre = centreCost;
      this.running = null;
    }
    const mostAscents = (work: number): number =>
      isFirst ? 1 : ascentsPerRound + (work < furtherLinks ? furtherAscents : 0);
    for (let work = 0, ascents = 0; work < linksPerRound && (this.running || ascents < mostAscents(work)); ) {
      const graph: LayeredGraph = this.graph;
      if (!this.running) {
        const { source: root, terminals, start, from } = graph;
        const states = { nodeCount: start.length - 1, edgeCount: from.length, tail: from };
        const entering = { start, node: from, edge: from.map((_, link) => link) };
        const ascent = new DualAscent({ graph: states, entering, root, terminals }, graph.cost);
        const guide = this.ascents++ % 2 === 1 && run.best.feasible ? this.linksOfBest(graph) : undefined;
        const rank = guidedRank(graph, guide, this.ascents > 2 ? run.random : undefined);
        this.running = { ascent, steps: ascent.ascend(rank) };
      }
      const { ascent, steps } = this.running;
      work -= ascent.steps;
      const { done } = steps.next();
      work += ascent.steps;
      cutoff.raise(ascent.bound + graph.offset, ascent.bound - graph.offset);
      yield;
      if (!done) continue;
      this.running = null;
      ascents++;
      this.shrink(graph, ascent);
    }
  }

  /** Any cost gives a valid bound. One above what a tree's links cost makes a second centre a loss. */
  private centreCost(): number {
    const { cost, nodeCount, centreLevels } = this.arcs;
    const { feasible, objective } = this.context.run.best;
    if (centreLevels === 0) return 0;
    const lowest = cost.reduce((a, b) => Math.min(a, b), 0);
    const tree = feasible ? objective : nodeCount * cost.reduce((a, b) => Math.max(a, b), 0);
    return 2 * Math.max(0, tree - nodeCount * lowest);
  }

  private shrink(graph: LayeredGraph, ascent: DualAscent): void {
    const distance = distances(graph, ascent.reduced);
    const added = ascent.reduced.map((reduced, link) => distance[graph.from[link]] + reduced);
    const room = this.context.cutoff.room(ascent.bound + graph.offset, ascent.bound - graph.offset);
    const kept = positionsWhere(added.length, (link) => added[link] <= room && added[link] < Infinity);
    this.ranked = { graph: keepLinks(graph, kept), added: gather(added, kept) };
    // The first guided ascent gets much further on the whole graph than on what an unguided one leaves.
    if (this.ascents > 1) this.graph = this.ranked.graph;
  }

  private linksOfBest({ start, arc, source }: LayeredGraph): Uint8Array {
    const { arcs } = this;
    const level = arcs.levelsOf(this.context.run.best.tree);
    const marks = new Uint8Array(arc.length);
    for (let state = 0; state < source; state++) {
      const v = Math.floor(state / (arcs.deepest + 1));
      const below = (state % (arcs.deepest + 1)) - level[v];
      if (below < 0) continue;
      const own = below === 0 ? arcs.cheapestParent(level, v) : -1;
      for (let link = start[state]; link < start[state + 1]; link++) marks[link] = arc[link] === own ? 1 : 0;
    }
    return marks;
  }
}
