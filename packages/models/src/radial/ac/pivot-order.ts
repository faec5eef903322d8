import type { Feeder } from "../feeder/feeder.js";
import { type Elimination, planElimination } from "./elimination.js";
import type { Supply } from "./supply.js";

/**
 * Orders the pivots of the power flow. Trees go first, from their leaves, which gives no fill. What remains, the loops
 * and their ways to the sources, goes by least degree; in a search that is a substation, and the same each time.
 */
export class PivotOrder {
  pattern: Elimination;
  private readonly feeder: Feeder;
  private readonly inMesh: Uint8Array;
  /** The mesh that was last planned. */
  private mesh: { readonly branches: readonly number[]; readonly pattern: Elimination } | undefined;

  constructor(feeder: Feeder) {
    const { nodeCount, edgeCount } = feeder.graph;
    this.feeder = feeder;
    this.inMesh = new Uint8Array(nodeCount);
    this.pattern = {
      order: new Int32Array(nodeCount),
      count: 0,
      start: new Int32Array(nodeCount + 1),
      later: new Int32Array(nodeCount),
      fill: new Int32Array(0),
      entryOf: new Int32Array(edgeCount),
    };
  }

  /** Returns the same object again, unless it has had to grow. */
  plan(supply: Supply): Elimination {
    const { buses, busCount, branches, branchCount, parent, feed, meshed } = supply;
    const { graph, isRoot } = this.feeder;
    const { order, start, later, entryOf } = this.pattern;
    const hasMesh = meshed && this.markMesh(supply);
    let count = 0;
    let entries = 0;
    for (let i = busCount - 1; i >= 0; i--) {
      const v = buses[i];
      if (hasMesh && this.inMesh[v]) continue;
      order[count++] = v;
      entryOf[feed[v]] = isRoot[parent[v]] ? -1 : entries;
      if (!isRoot[parent[v]]) later[entries++] = parent[v];
      start[count] = entries;
    }
    this.pattern.count = count;
    // A branch in parallel with a tree's shares its entry.
    for (let i = 0; meshed && i < branchCount; i++) {
      const from = graph.tail[branches[i]];
      const to = graph.head[branches[i]];
      entryOf[branches[i]] = isRoot[from] || isRoot[to] ? -1 : entryOf[feed[parent[from] === to ? from : to]];
    }
    if (hasMesh) this.appendMesh(supply);
    return this.pattern;
  }

  private markMesh({ buses, busCount, branches, branchCount, parent }: Supply): boolean {
    const { inMesh } = this;
    const { graph, isRoot } = this.feeder;
    let found = false;
    for (let i = 0; i < busCount; i++) inMesh[buses[i]] = 0;
    for (let i = 0; i < branchCount; i++) {
      const from = graph.tail[branches[i]];
      const to = graph.head[branches[i]];
      if (isRoot[from] || isRoot[to] || parent[from] === to || parent[to] === from) continue;
      found = true;
      for (const end of [from, to]) for (let v = end; !isRoot[v] && !inMesh[v]; v = parent[v]) inMesh[v] = 1;
    }
    return found;
  }

  private appendMesh({ buses, busCount, branches, branchCount }: Supply): void {
    const { inMesh } = this;
    const { graph, isRoot } = this.feeder;
    const within = (v: number) => isRoot[v] || inMesh[v];
    const own: number[] = [];
    for (const e of branches.subarray(0, branchCount)) if (within(graph.tail[e]) && within(graph.head[e])) own.push(e);
    if (this.mesh?.branches.length !== own.length || this.mesh.branches.some((e, i) => e !== own[i])) {
      const nodes = buses.subarray(0, busCount).filter((v) => inMesh[v]);
      this.mesh = { branches: own, pattern: planElimination(graph, nodes, Int32Array.from(own)) };
    }
    const mesh = this.mesh.pattern;
    const { order, count, start, entryOf } = this.pattern;
    const first = start[count];
    if (first + mesh.later.length > this.pattern.later.length) {
      const later = new Int32Array(graph.nodeCount + mesh.later.length);
      later.set(this.pattern.later);
      this.pattern = { ...this.pattern, later };
    }
    order.set(mesh.order, count);
    for (let k = 1; k <= mesh.count; k++) start[count + k] = first + mesh.start[k];
    this.pattern.later.set(mesh.later, first);
    this.pattern.fill = mesh.fill.map((entry) => first + entry);
    this.pattern.count += mesh.count;
    for (const e of own) entryOf[e] = mesh.entryOf[e] < 0 ? -1 : first + mesh.entryOf[e];
  }
}
