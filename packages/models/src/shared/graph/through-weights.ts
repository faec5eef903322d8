import type { Graph } from "@tree-admm/core";

/** Two nodes that a route of at most `hops` edges must join. */
export interface HopLimitedPair {
  readonly from: number;
  readonly to: number;
  readonly hops: number;
}

/** Row h holds each node's lightest walk of at most h edges from a source. Rows stop once they no longer change. */
class WalkWeights {
  /** Row after row. The room is kept, since branching fills thousands of tables a second. */
  table = new Float64Array(0);
  rows = 0;

  fill(graph: Graph, weights: Float64Array, source: number, hops: number, backwards: boolean): void {
    const { nodeCount, directed } = graph;
    const tail = backwards ? graph.head : graph.tail;
    const head = backwards ? graph.tail : graph.head;
    this.reserve(nodeCount).fill(Infinity, 0, nodeCount)[source] = 0;
    for (this.rows = 1; this.rows <= hops; this.rows++) {
      const row = this.rows * nodeCount;
      const last = row - nodeCount;
      const table = this.reserve(row + nodeCount).copyWithin(row, last, row);
      let changed = false;
      for (let e = 0; e < weights.length; e++) {
        const a = tail[e];
        const b = head[e];
        const along = table[last + a] + weights[e];
        const against = table[last + b] + weights[e];
        if (along < table[row + b]) {
          table[row + b] = along;
          changed = true;
        }
        if (against < table[row + a] && !directed) {
          table[row + a] = against;
          changed = true;
        }
      }
      if (!changed) break;
    }
  }

  private reserve(length: number): Float64Array {
    if (length <= this.table.length) return this.table;
    const larger = new Float64Array(2 * length);
    larger.set(this.table);
    this.table = larger;
    return larger;
  }
}

const before = new WalkWeights();
const after = new WalkWeights();

/** For each edge, the lightest walk within the commodity's limit that uses it, or +∞. Weights are at least 0. */
export function throughWeights(
  graph: Graph,
  weights: Float64Array,
  { from, to, hops }: HopLimitedPair,
  through: Float64Array = new Float64Array(weights.length),
): Float64Array {
  const { tail, head, directed, nodeCount } = graph;
  before.fill(graph, weights, from, hops - 1, false);
  after.fill(graph, weights, to, hops - 1, true);
  const { table: toward } = before;
  const { table: onward } = after;
  through.fill(Infinity);
  for (let h = 0; h < before.rows; h++) {
    // With a loose limit the later rows leave as many hops as the walks need, and only the last of those counts.
    if (h + 1 < before.rows && hops - 1 - h >= after.rows) continue;
    const first = h * nodeCount;
    const second = Math.min(hops - 1 - h, after.rows - 1) * nodeCount;
    for (let e = 0; e < weights.length; e++) {
      const along = toward[first + tail[e]] + onward[second + head[e]];
      const against = directed ? Infinity : toward[first + head[e]] + onward[second + tail[e]];
      const total = weights[e] + (along < against ? along : against);
      if (total < through[e]) through[e] = total;
    }
  }
  return through;
}

/** Marks about `width` edges: those of the commodity's lightest routes, whole, so that it always has one. */
export function lightestRoutes(
  { graph, commodity }: { graph: Graph; commodity: HopLimitedPair },
  weights: Float64Array,
  width: number,
): Uint8Array {
  const through = throughWeights(graph, weights, commodity);
  // The margin keeps together the edges of one route, whose sums round differently.
  const most = through.toSorted()[width] * (1 + 1e-9);
  const marks = new Uint8Array(through.length);
  for (let i = 0; i < marks.length; i++) marks[i] = through[i] <= most ? 1 : 0;
  return marks;
}
