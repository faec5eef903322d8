import type { Dijkstra } from "@tree-admm/projections";
import type { SteinerProblem } from "../problem.js";
import type { SortedArcs } from "../sorted-arcs.js";
import type { UndoableForest } from "./forest.js";

/**
 * Vertex insertion: joins a node to the nearest nodes of the tree, one after another. Each connection but the first
 * closes a cycle, and stays if it is no dearer than the dearest key path on it, which then goes.
 */
export class VertexInsertion {
  /** The nodes that lost an edge in the last insertion, or could do without one. */
  readonly relieved: Int32Array;
  relievedCount = 0;
  /** Whether a connection replaces a key path of the same cost. */
  takesTies = false;
  /** How many key paths of each cycle are looked at, from the tree's end of the connection on. */
  reach = 16;
  private readonly problem: SteinerProblem;
  private readonly arcs: SortedArcs;
  private readonly forest: UndoableForest;
  private readonly search: Dijkstra;
  /** The tree's nodes that the search came to, nearest first. */
  private readonly reached: Int32Array;
  private reachedCount = 0;

  constructor(problem: SteinerProblem, arcs: SortedArcs, forest: UndoableForest, search: Dijkstra) {
    this.problem = problem;
    this.arcs = arcs;
    this.forest = forest;
    this.search = search;
    this.reached = new Int32Array(problem.graph.nodeCount);
    this.relieved = new Int32Array(4 * problem.graph.nodeCount);
  }

  /**
   * Connections cost at most `radius`, and are single edges unless `steps` allows a search for paths. The centre may
   * be in the tree already. Returns false if it found the tree out of reach.
   */
  insert(centre: number, radius: number, steps: number): boolean {
    const { forest, reached, search } = this;
    const prizeCount = this.explore(centre, radius, steps);
    if (this.reachedCount === 0) return false;
    this.relievedCount = 0;
    let i = 0;
    if (!forest.member[centre]) {
      const half = forest.first[reached[0]];
      if (half >= 0) this.relieve(reached[0], forest.far[half]);
      for (let v = reached[i++]; v !== centre; v = search.before[v]) {
        forest.add(search.before[v]);
        forest.link(search.via[v], search.before[v]);
      }
    }
    for (; i < this.reachedCount; i++) if (forest.member[reached[i]]) this.connect(reached[i], centre);
    for (let k = 1; k <= prizeCount; k++) this.collect(reached[reached.length - k]);
    return true;
  }

  /** Prunes what the last insertion left useless, and returns a node of the tree. */
  tidy(centre: number): number {
    const { forest, relieved } = this;
    let inTree = forest.prune(centre);
    for (let i = 0; i < this.relievedCount; i++) if (forest.member[relieved[i]]) inTree = forest.prune(relieved[i]);
    return inTree;
  }

  /** Fills `reached` from its start, and from its end with the prizes that are worth their path. Counts those. */
  private explore(centre: number, radius: number, steps: number): number {
    const { forest, search, reached } = this;
    const { member } = forest;
    const { heap, distance } = search;
    const { start, edge, node, netCost } = this.arcs;
    const { costs, prizes } = this.problem;
    const stop = forest.steps + steps;
    let prizeCount = 0;
    this.reachedCount = 0;
    search.reset();
    search.close(centre);
    for (let v = centre; ; v = heap.pop()) {
      const base = v === centre ? 0 : distance[v];
      if (v !== centre && member[v]) reached[this.reachedCount++] = v;
      else if (v !== centre && base === 0 && prizes[v] > 0) reached[reached.length - ++prizeCount] = v;
      if (v === centre || (!member[v] && forest.steps < stop)) {
        let slot = start[v];
        for (const last = start[v + 1]; slot < last && base + netCost[slot] <= radius; slot++) {
          const to = node[slot];
          const total = base + (member[to] ? costs[edge[slot]] : netCost[slot]);
          if (total <= radius && (member[to] || steps > 0 || total === 0)) search.relax(to, total, v, edge[slot]);
        }
        forest.steps += slot - start[v];
      }
      forest.steps += 8;
      if (heap.size === 0) return prizeCount;
    }
  }

  /** Exchanges the path that was found to a node of the tree for the dearest key path on its cycle. */
  private connect(target: number, centre: number): void {
    const { forest } = this;
    const { before, via } = this.search;
    const { parent, parentEdge, member, degree, wanted } = forest;
    const { costs, prizes } = this.problem;
    if (parentEdge[target] === via[target] || parentEdge[before[target]] === via[target]) return;
    let cost = costs[via[target]];
    let origin = before[target];
    for (; !member[origin]; origin = before[origin]) cost += costs[via[origin]] - prizes[origin];
    forest.reroot(origin);
    let dearest = -1;
    let length = 0;
    let steps = 0;
    for (let v = target, from = target, left = this.reach; v !== origin && left > 0; steps++) {
      length += costs[parentEdge[v]];
      v = parent[v];
      if (degree[v] === 2 && !wanted[v] && v !== origin && v !== centre) continue;
      if (length > cost || (length === cost && dearest < 0 && this.takesTies)) {
        cost = length;
        dearest = from;
      }
      length = 0;
      from = v;
      left--;
    }
    forest.steps += steps;
    if (dearest !== target) this.relieve(target, parent[target]);
    if (dearest < 0) return;
    this.cutKeyPath(dearest, origin, centre);
    let v = target;
    for (; before[v] !== origin; v = before[v]) {
      forest.add(before[v]);
      forest.link(via[v], before[v]);
    }
    forest.link(via[v], v);
  }

  private cutKeyPath(from: number, origin: number, centre: number): void {
    const { forest } = this;
    let v = forest.parent[from];
    forest.cut(forest.parentEdge[from]);
    while (forest.degree[v] === 1 && !forest.wanted[v] && v !== origin && v !== centre) {
      const up = forest.parent[v];
      forest.cut(forest.parentEdge[v]);
      forest.remove(v);
      v = up;
    }
    this.relieve(from, v);
  }

  private relieve(a: number, b: number): void {
    this.relieved[this.relievedCount++] = a;
    this.relieved[this.relievedCount++] = b;
  }

  private collect(v: number): void {
    const { forest, search } = this;
    if (forest.member[v] || !forest.member[search.before[v]]) return;
    forest.add(v);
    forest.link(search.via[v], v);
  }
}
