// The peer for a user's own term: simulated annealing as a textbook has it, on the same `evaluate`.
import { Random } from "@tree-admm/core";

const DESCENT_SHARE = 0.02;
/** Temperatures and the weight of a violation, in median rises of the first descent: the best of four settings tried. */
const [FIRST, LAST, PENALTY] = [0.25, 0.08, 1.5];

/** A minimum tree as parent pointers, by Prim's method. */
function minimumTree({ nodeCount, edgeCount, tail, head }, costs) {
  const parent = new Int32Array(nodeCount).fill(-1);
  const parentEdge = new Int32Array(nodeCount).fill(-1);
  const isReached = (v) => v === 0 || parent[v] >= 0;
  for (let size = 1; size < nodeCount; size++) {
    let next = -1;
    for (let e = 0; e < edgeCount; e++) {
      if (isReached(tail[e]) !== isReached(head[e]) && !(costs[e] >= costs[next])) next = e;
    }
    const v = isReached(tail[next]) ? head[next] : tail[next];
    parent[v] = tail[next] + head[next] - v;
    parentEdge[v] = next;
  }
  return { parent, parentEdge };
}

/**
 * Each move brings in a random edge, drops a random one of its cycle, and calls `evaluate` once. The term gets only
 * `edges`, in no order, and `degree`, which cost nothing to keep up. Returns the best feasible objective, or null.
 */
export function textbookAnnealer(graph, costs, term, { seconds, seed }) {
  const began = performance.now();
  const { nodeCount, edgeCount, tail, head } = graph;
  const random = new Random(seed);
  const { parent, parentEdge } = minimumTree(graph, costs);
  const tree = { edges: parentEdge.slice(1), degree: new Int32Array(nodeCount) };
  const place = new Int32Array(edgeCount).fill(-1);
  const count = (e, by) => {
    tree.degree[tail[e]] += by;
    tree.degree[head[e]] += by;
  };
  const swap = (entering, leaving) => {
    place[entering] = place[leaving];
    place[leaving] = -1;
    tree.edges[place[entering]] = entering;
    count(entering, 1);
    count(leaving, -1);
  };
  tree.edges.forEach((e, i) => {
    place[e] = i;
    count(e, 1);
  });
  const mark = new Float64Array(nodeCount);
  const cycle = new Int32Array(nodeCount);
  const rises = [];
  let cost = tree.edges.reduce((sum, e) => sum + costs[e], 0);
  let { objective = 0, violation = 0 } = term.evaluate(tree);
  let best = violation === 0 ? cost + objective : Infinity;
  let [unit, temperature, weight, evaluations] = [0, 0, 0, 0];
  for (let move = 1; ; move++) {
    if (move % 256 === 0) {
      const progress = (performance.now() - began) / 1e3 / seconds;
      if (progress >= 1) return { objective: best < Infinity ? best : null, evaluations };
      if (progress > DESCENT_SHARE) unit ||= rises.sort((a, b) => a - b)[rises.length >> 1] ?? 1;
      temperature = unit * FIRST * (LAST / FIRST) ** progress;
      weight = PENALTY * unit;
    }
    const entering = random.below(edgeCount);
    if (place[entering] >= 0 || tail[entering] === head[entering]) continue;
    let apex = head[entering];
    let length = 0;
    for (let v = tail[entering]; v >= 0; v = parent[v]) mark[v] = move;
    for (; mark[apex] !== move; apex = parent[apex]) cycle[length++] = apex;
    const fromHead = length;
    for (let v = tail[entering]; v !== apex; v = parent[v]) cycle[length++] = v;
    const position = random.below(length);
    const leaving = parentEdge[cycle[position]];
    swap(entering, leaving);
    const tried = term.evaluate(tree);
    evaluations++;
    const rise = costs[entering] - costs[leaving] + (tried.objective ?? 0) - objective;
    if (unit === 0 && rise > 0) rises.push(rise);
    if (rise + weight * ((tried.violation ?? 0) - violation) > -temperature * Math.log(1 - random.next())) {
      swap(leaving, entering);
      continue;
    }
    const first = position < fromHead ? 0 : fromHead;
    for (let i = position; i >= first; i--) {
      parent[cycle[i]] = i > first ? cycle[i - 1] : tail[entering] + head[entering] - cycle[i];
      parentEdge[cycle[i]] = i > first ? parentEdge[cycle[i - 1]] : entering;
    }
    cost += costs[entering] - costs[leaving];
    ({ objective = 0, violation = 0 } = tried);
    if (violation === 0) best = Math.min(best, cost + objective);
  }
}
