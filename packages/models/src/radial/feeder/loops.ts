import { UnionFind } from "@tree-admm/projections";
import type { Supply } from "../ac/supply.js";
import type { SwitchedTopology } from "./feeder.js";

/** The order in which branches are joined, so that a loop is blamed on a branch that may not close one. */
const [COUPLERS, MESH, OTHERS] = [0, 1, 2];

/** The branches of a shortest way through `closed` from any of `starts` to `end`; none if there is no way. */
export function pathThrough(
  network: SwitchedTopology,
  closed: Uint8Array,
  starts: Iterable<number>,
  end: number,
): number[] {
  const { start, edge, node } = network.adjacent;
  const { tail, head } = network.graph;
  const reachedBy = new Map(Array.from(starts, (v) => [v, -1]));
  for (const [v] of reachedBy) {
    if (v === end) break;
    for (let slot = start[v]; slot < start[v + 1]; slot++) {
      if (closed[edge[slot]] && !reachedBy.has(node[slot])) reachedBy.set(node[slot], edge[slot]);
    }
  }
  const path: number[] = [];
  for (let v = end, e = reachedBy.get(v) ?? -1; e >= 0; e = reachedBy.get(v) ?? -1) {
    path.push(e);
    v = tail[e] + head[e] - v;
  }
  return path;
}

/** The loop, or the way between two sources, that a branch closes with a forest. */
export function loopOf(network: SwitchedTopology, forest: Uint8Array, branch: number): number[] {
  const [from, to] = [network.graph.tail[branch], network.graph.head[branch]];
  const direct = pathThrough(network, forest, [from], to);
  const toSources = () => [from, to].flatMap((end) => pathThrough(network, forest, network.sources, end));
  return [branch, ...(direct.length > 0 ? direct : toSources())].sort((a, b) => a - b);
}

/**
 * Tells real loops from those that the instance's own state may keep: branches in parallel, directly or through couplers,
 * and the mesh of a level that is not switched.
 */
export class LoopFinder {
  /** After `find` has returned a branch: the branches that it had accepted. */
  readonly forest: Uint8Array;
  private readonly network: SwitchedTopology;
  private readonly busbars: UnionFind;
  private readonly joined: UnionFind;

  constructor(network: SwitchedTopology) {
    this.network = network;
    this.forest = new Uint8Array(network.graph.edgeCount);
    this.busbars = new UnionFind(network.graph.nodeCount);
    this.joined = new UnionFind(network.graph.nodeCount);
  }

  /** A traced branch that closes a real loop or joins two sources, or −1. */
  find({ meshed, branches, branchCount }: Supply): number {
    if (!meshed) return -1;
    const { busbars, joined, forest } = this;
    const { graph, sources, normal, isCoupler, levels } = this.network;
    forest.fill(0);
    busbars.reset();
    joined.reset();
    for (const source of sources) joined.union(sources[0], source);
    for (let pass = COUPLERS; pass <= OTHERS; pass++) {
      for (let i = 0; i < branchCount; i++) {
        const e = branches[i];
        if ((isCoupler[e] & normal[e] ? COUPLERS : levels.meshed[e] ? MESH : OTHERS) !== pass) continue;
        if (joined.union(graph.tail[e], graph.head[e])) forest[e] = 1;
        else if (!levels.meshed[e] && (!normal[e] || !this.runsInParallel(e))) return e;
        if (pass === COUPLERS) busbars.union(graph.tail[e], graph.head[e]);
      }
    }
    return -1;
  }

  private runsInParallel(branch: number): boolean {
    const { busbars, forest } = this;
    const { graph, normal } = this.network;
    const { start, edge, node } = this.network.adjacent;
    for (let slot = start[graph.head[branch]]; slot < start[graph.head[branch] + 1]; slot++) {
      if (node[slot] === graph.tail[branch] && forest[edge[slot]] && normal[edge[slot]]) return true;
    }
    const a = busbars.find(graph.tail[branch]);
    const b = busbars.find(graph.head[branch]);
    for (let e = 0; a !== b && e < forest.length; e++) {
      if (!forest[e] || !normal[e]) continue;
      const from = busbars.find(graph.tail[e]);
      if ((from === a || from === b) && from + busbars.find(graph.head[e]) === a + b) return true;
    }
    return a === b;
  }
}
