import type { Graph } from "@tree-admm/core";
import type { EdgeCosts } from "../edge-costs.js";
import type { WorkingTree } from "./working-tree.js";

/**
 * The exchange of an entering edge for a key path of its cycle. A key path ends at nodes that the tree keeps: those
 * that are pinned, or have children off the cycle. All its edges carry the same flow, and go together.
 *
 * The cycle runs down from the apex to the entering edge's first end, and up from its second. Between two roots it takes
 * in their supplies. With sᵢ the flow of path i, signed by that direction, path i carries |sᵢ − sⱼ| once path j has left.
 * The sᵢ never rise along the cycle, so for each cable type two running pointers price all j at once.
 */
export class CycleExchange {
  /** After `price`: the number of key paths, and how the cost changes if each leaves; +∞ for one that cannot. */
  count = 0;
  readonly change: Float64Array;
  /** The nodes from each end up to the apex, without it. */
  private readonly sides: readonly [Int32Array, Int32Array];
  private readonly sizes = new Int32Array(2);
  private apex = -1;
  private entering = -1;
  private readonly ends = new Int32Array(2);
  private readonly mark: Int32Array;
  private stamp = 0;
  /** By key path. The cable costs are summed over the paths before it. */
  private readonly signed: Float64Array;
  private readonly base: Float64Array;
  private readonly cableBefore: Float64Array;
  private readonly resistance: Float64Array;
  private readonly capacity: Float64Array;
  /** 2 × a place on a side + that side, for the node below one of its edges that may leave; or −1. */
  private readonly cut: Int32Array;

  constructor(
    private readonly graph: Graph,
    private readonly tree: WorkingTree,
    private readonly costs: EdgeCosts,
    private readonly pinned: Uint8Array,
  ) {
    const perPath = (): Float64Array => new Float64Array(graph.nodeCount + 2);
    this.sides = [new Int32Array(graph.nodeCount), new Int32Array(graph.nodeCount)];
    this.mark = new Int32Array(graph.nodeCount);
    this.change = perPath();
    this.signed = perPath();
    this.base = perPath();
    this.cableBefore = perPath();
    this.resistance = perPath();
    this.capacity = perPath();
    this.cut = new Int32Array(graph.nodeCount + 2);
  }

  /** Both ends are in the tree. An overload costs `penalty` for each unit, once for each key path. Returns the steps. */
  price(entering: number, from: number, to: number, penalty: number): number {
    this.entering = entering;
    this.ends[0] = from;
    this.ends[1] = to;
    this.findCycle(from, to);
    const present = this.collectPaths(penalty);
    const { count, change, signed, base, resistance, cut } = this;
    // Σ base + Σ rᵢ(sᵢ − s)², as a polynomial in s.
    let constant = -present;
    let linear = 0;
    let square = 0;
    for (let i = 0; i < count; i++) {
      constant += base[i] + resistance[i] * signed[i] * signed[i];
      linear += resistance[i] * signed[i];
      square += resistance[i];
    }
    for (let j = 0; j < count; j++)
      change[j] = cut[j] < 0 ? Infinity : constant - base[j] + signed[j] * (signed[j] * square - 2 * linear);
    return 4 * (this.sizes[0] + this.sizes[1]) + this.addCables() + this.addOverloads(penalty);
  }

  /** Takes the entering edge in place of this key path. */
  apply(path: number): void {
    const { tree, ends, apex } = this;
    const side = this.cut[path] & 1;
    const place = this.cut[path] >> 1;
    const nodes = this.sides[side];
    const top = nodes[place];
    const above = tree.parent[top];
    const moved = tree.flow[top];
    tree.push(above, -moved, apex);
    tree.push(ends[1 - side], moved, apex);
    for (let i = 0, up = ends[1 - side], edge = this.entering, kept = 0; i <= place; i++) {
      const v = nodes[i];
      const next = tree.edge[v];
      const own = tree.flow[v];
      tree.set(v, up, edge, moved - kept);
      up = v;
      edge = next;
      kept = own;
    }
    this.prune(top);
    this.prune(above);
  }

  /** Removes the node if it is a leaf that is not pinned, and so on upwards. */
  prune(from: number): void {
    const { tree, pinned } = this;
    for (let v = from; tree.parent[v] >= 0 && tree.childCount[v] === 0 && !pinned[v]; ) {
      const up = tree.parent[v];
      tree.set(v, -1, -1, 0);
      v = up;
    }
  }

  /** Climbs from both ends in step, until one meets the other's trail or both have passed their roots. */
  private findCycle(from: number, to: number): void {
    const { mark, sizes } = this;
    const { parent } = this.tree;
    const first = this.sides[0];
    const second = this.sides[1];
    const stamp = ++this.stamp;
    let firstSize = 0;
    let secondSize = 0;
    let apex = -1;
    for (let a = from, b = to; apex < 0 && (a >= 0 || b >= 0); ) {
      if (a >= 0) {
        if (mark[a] === stamp) apex = a;
        mark[a] = stamp;
        first[firstSize++] = a;
        a = parent[a];
      }
      if (b >= 0 && apex < 0) {
        if (mark[b] === stamp) apex = b;
        mark[b] = stamp;
        second[secondSize++] = b;
        b = parent[b];
      }
    }
    this.apex = apex;
    sizes[0] = apex < 0 ? firstSize : first.indexOf(apex);
    sizes[1] = apex < 0 ? secondSize : second.indexOf(apex);
  }

  /** Divides the cycle into key paths, and returns what it costs at present. */
  private collectPaths(penalty: number): number {
    const { costs, sizes, cut, pinned } = this;
    const { parent, edge, flow, childCount } = this.tree;
    const { directed } = this.graph;
    let present = 0;
    let own = -1;
    this.count = 0;
    for (let at = -sizes[0], starts = true; at <= sizes[1]; at++) {
      if (at === 0) {
        this.extend(starts, this.entering, 0);
        own = this.count - 1;
        continue;
      }
      const side = at < 0 ? 0 : 1;
      const place = Math.abs(at) - 1;
      const v = this.sides[side][place];
      const isKept = pinned[v] === 1 || childCount[v] > (place > 0 ? 1 : 0) || (directed && at === 1);
      this.extend(side === 0 ? starts : isKept, edge[v], side === 0 ? flow[v] : -flow[v]);
      starts = isKept;
      if (parent[v] >= 0 && (!directed || at === 1)) cut[this.count - 1] = 2 * place + side;
      if (parent[v] >= 0 || childCount[v] > 0) present += costs.at(edge[v], flow[v]);
      if (flow[v] > costs.capacity[edge[v]]) present += penalty * (flow[v] - costs.capacity[edge[v]]);
    }
    cut[own] = -1;
    return present;
  }

  private extend(starts: boolean, e: number, signed: number): void {
    const { costs, base, cableBefore, resistance, capacity } = this;
    if (starts) {
      const fresh = this.count++;
      this.signed[fresh] = signed;
      this.cut[fresh] = -1;
      base[fresh] = 0;
      resistance[fresh] = 0;
      capacity[fresh] = Infinity;
      cableBefore[fresh + 1] = cableBefore[fresh];
    }
    const i = this.count - 1;
    base[i] += costs.base[e];
    resistance[i] += costs.resistance[e];
    cableBefore[i + 1] += costs.cable[e];
    if (costs.capacity[e] < capacity[i]) capacity[i] = costs.capacity[e];
  }

  private addCables(): number {
    const { count, change, signed, cableBefore } = this;
    const { limits, extras } = this.costs;
    let type = 0;
    for (; signed[0] - signed[count - 1] > limits[type]; type++) {
      const limit = limits[type];
      const rise = extras[type + 1] - extras[type];
      // The paths from `low` up to `high` keep within this type.
      for (let j = 0, low = 0, high = 0; j < count; j++) {
        while (signed[low] - signed[j] > limit) low++;
        while (high < count && signed[j] - signed[high] <= limit) high++;
        change[j] += rise * (cableBefore[low] + cableBefore[count] - cableBefore[high]);
      }
    }
    return count * (2 + type);
  }

  private addOverloads(penalty: number): number {
    const { count, change, signed, capacity } = this;
    let low = -Infinity;
    let high = Infinity;
    for (let i = 0; i < count; i++) {
      if (signed[i] - capacity[i] > low) low = signed[i] - capacity[i];
      if (signed[i] + capacity[i] < high) high = signed[i] + capacity[i];
    }
    let steps = 0;
    for (let j = 0; j < count; j++) {
      if (signed[j] >= low && signed[j] <= high) continue;
      for (let i = 0; i < count; i++) change[j] += penalty * Math.max(0, Math.abs(signed[i] - signed[j]) - capacity[i]);
      steps += count;
    }
    return steps;
  }
}
