import { EdgeList } from "../graph/edge-list.js";
import type { Random } from "../random.js";
import { BATCH_SIZE } from "./candidate-queue.js";
import type { EvaluatedTree } from "./control-messages.js";
import type { LocalLoop } from "./local-loop.js";

const PARAMETERS = {
  /** The temperature falls between these multiples of the median change that an exchange makes. */
  firstTemperature: 0.15,
  lastTemperature: 0.003,
  /** How fast the estimate of that median follows a batch's. */
  smoothing: 0.05,
  /** The weight of the violation changes by this factor with each batch: up while the tree is infeasible, else down. */
  penaltyGrowth: 1.1,
  penaltyRange: 1e9,
  /** The share of moves that remove a chosen edge, where the others insert one. */
  removals: 0.15,
};

/** All that the search remembers, as data for a checkpoint. */
export interface ExchangeState {
  current: EvaluatedTree;
  done: number;
  /** The median change, and the violation's weight in units of it. */
  scale: number;
  penalty: number;
}

/**
 * One step of simulated annealing on trees that only the agents together can evaluate. It moves to the best tree of the
 * last batch that passes the Metropolis test, and returns the next batch. `progress` runs from 0 to 1.
 */
export function exchangeStep(
  state: ExchangeState,
  last: readonly EvaluatedTree[],
  loop: LocalLoop,
  progress: number,
  random: Random,
): Int32Array[] {
  const { firstTemperature, lastTemperature, smoothing, penaltyGrowth, penaltyRange } = PARAMETERS;
  const before = state.current;
  const changes = last.map(({ objective }) => Math.abs(objective - before.objective)).filter((change) => change > 0);
  const median = changes.sort((a, b) => a - b)[changes.length >> 1] ?? state.scale;
  state.scale += state.scale > 0 ? smoothing * (median - state.scale) : median;
  const scale = state.scale || 1;
  const temperature = firstTemperature * (lastTemperature / firstTemperature) ** progress;
  const change = (tree: EvaluatedTree): number =>
    (tree.objective - before.objective) / scale + state.penalty * (tree.violation - before.violation);
  const [chosen = before, ...others] = last
    .filter((tree) => change(tree) <= -temperature * Math.log(1 - random.next()))
    .sort((a, b) => change(a) - change(b));
  const factor = chosen.violation > 0 ? penaltyGrowth : 1 / penaltyGrowth;
  state.penalty = Math.min(penaltyRange, Math.max(1 / penaltyRange, state.penalty * factor));
  state.current = chosen;
  state.done++;
  const moves = new TreeNeighbours(loop, chosen.edges);
  const batch = moves.combinations(before.edges, others.filter((tree) => change(tree) < 0).slice(0, BATCH_SIZE / 4));
  for (let tries = batch.length; tries < BATCH_SIZE; tries++) batch.push(...moves.neighbour(random));
  return batch;
}

/** The neighbours of one tree. It knows the set of trees only through the first block's projection. */
class TreeNeighbours {
  private readonly loop: LocalLoop;
  private readonly mask: Uint8Array;
  private readonly inside: Int32Array;
  /** Those that the iteration liked best come first. */
  private readonly outside: Int32Array;
  private readonly weights: Float64Array;
  private readonly projected: Uint8Array;

  constructor(loop: LocalLoop, tree: Int32Array) {
    this.loop = loop;
    this.mask = this.maskOf(tree);
    const all = Int32Array.from(this.mask.keys());
    this.inside = all.filter((i) => this.mask[i] === 1);
    this.outside = loop.ranking().filter((i) => this.mask[i] === 0);
    this.weights = new Float64Array(all.length);
    this.projected = new Uint8Array(all.length);
  }

  /** The tree with the changes of the first, the first two, … of these trees from `base`, as far as they fit together. */
  combinations(base: Int32Array, trees: readonly EvaluatedTree[]): Int32Array[] {
    const from = this.maskOf(base);
    let combined = this.mask;
    return trees.flatMap(({ edges }) => {
      const to = this.maskOf(edges);
      const next = combined.map((bit, i) => (to[i] === from[i] ? bit : to[i]));
      if (!this.loop.blocks[0].projection.contains(next)) return [];
      combined = next;
      return [this.treeOf(next)];
    });
  }

  /** None, or the projection of weights that favour the tree, with one edge pulled in or pushed out. */
  neighbour(random: Random): Int32Array[] {
    const { inside, outside, weights, projected, mask } = this;
    const removes = random.next() < PARAMETERS.removals;
    for (let k = 0; k < inside.length; k++) weights[inside[k]] = -1 - random.next();
    for (let k = 0; k < outside.length; k++) weights[outside[k]] = removes ? (1 + k) * (0.01 + random.next()) : 1 + k;
    if (removes) weights[inside[random.below(inside.length)]] = 2 + outside.length;
    else weights[outside[Math.floor(outside.length * random.next() ** 2)]] = -3 - outside.length;
    this.loop.blocks[0].projection.project(weights, projected);
    return projected.every((bit, i) => bit === mask[i]) ? [] : [this.treeOf(projected)];
  }

  private maskOf(tree: Int32Array): Uint8Array {
    const chosen = new Set(tree);
    const { edges } = this.loop.splitting;
    return this.loop.blocks[0].discrete.map((_, i) => Number(chosen.has(edges ? edges[i] : i)));
  }

  private treeOf(mask: Uint8Array): Int32Array {
    const tree = new EdgeList(mask.length);
    tree.assignMask(mask, this.loop.splitting.edges);
    return tree.sorted();
  }
}
