import type { Feeder } from "../feeder/feeder.js";

/** The buses that the closed branches feed, traced outwards from the sources: all of them, or chosen circuits. */
export class Supply {
  /** The first `busCount` are the fed buses, each after its parent. Sources are not among them. */
  readonly buses: Int32Array;
  busCount = 0;
  readonly parent: Int32Array;
  /** The branch from each fed bus's parent. */
  readonly feed: Int32Array;
  /** The first `branchCount` are the live closed branches, with those that close a loop. */
  readonly branches: Int32Array;
  branchCount = 0;
  /** Whether a branch closes a loop, joins two sources or runs in parallel with another. */
  meshed = false;
  private readonly feeder: Feeder;
  private readonly busMark: Float64Array;
  private readonly branchMark: Float64Array;
  private mark = 1;

  constructor(feeder: Feeder) {
    const { nodeCount, edgeCount } = feeder.graph;
    this.feeder = feeder;
    this.buses = new Int32Array(nodeCount);
    this.parent = new Int32Array(nodeCount).fill(-1);
    this.feed = new Int32Array(nodeCount).fill(-1);
    this.branches = new Int32Array(edgeCount);
    this.busMark = new Float64Array(nodeCount);
    this.branchMark = new Float64Array(edgeCount);
  }

  clear(): void {
    this.mark++;
    this.busCount = 0;
    this.branchCount = 0;
    this.meshed = false;
  }

  has(bus: number): boolean {
    return this.busMark[bus] === this.mark;
  }

  traceAll(closed: Uint8Array): void {
    this.clear();
    for (const source of this.feeder.sources) this.expand(source, closed);
    this.spread(0, closed);
  }

  /** Adds the circuit that `branch` feeds from the source at one of its ends. */
  traceCircuit(branch: number, closed: Uint8Array): void {
    const { tail, head } = this.feeder.graph;
    const first = this.busCount;
    const source = this.feeder.isRoot[tail[branch]] ? tail[branch] : head[branch];
    this.cross(source, branch, tail[branch] + head[branch] - source);
    this.spread(first, closed);
  }

  private spread(first: number, closed: Uint8Array): void {
    for (let i = first; i < this.busCount; i++) this.expand(this.buses[i], closed);
  }

  private expand(bus: number, closed: Uint8Array): void {
    const { start, edge, node } = this.feeder.adjacent;
    for (let slot = start[bus]; slot < start[bus + 1]; slot++) {
      if (closed[edge[slot]]) this.cross(bus, edge[slot], node[slot]);
    }
  }

  private cross(near: number, branch: number, far: number): void {
    if (this.branchMark[branch] === this.mark) return;
    this.branchMark[branch] = this.mark;
    this.branches[this.branchCount++] = branch;
    if (this.feeder.isRoot[far] || this.has(far)) {
      this.meshed = true;
      return;
    }
    this.busMark[far] = this.mark;
    this.parent[far] = near;
    this.feed[far] = branch;
    this.buses[this.busCount++] = far;
  }
}
