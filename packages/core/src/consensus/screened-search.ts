import { EdgeList } from "../graph/edge-list.js";
import { RootedTree } from "../graph/rooted-tree.js";
import type { Random } from "../random.js";
import { BATCH_SIZE } from "./candidate-queue.js";
import type { ScreenedSearch } from "./contracts.js";
import type { EvaluatedTree } from "./control-messages.js";
import { type CostDifferences, differenceOf, recordDifference, unknownCosts } from "./cost-differences.js";

const PARAMETERS = {
  /** The temperature falls between these multiples of the model's unit of cost. */
  firstTemperature: 0.8,
  lastTemperature: 0.06,
  /** The weight of the violation changes by this factor with each batch: up while the tree is infeasible, else down. */
  penaltyGrowth: 1.1,
  penaltyRange: 1e6,
  /** The most moves that are made after one batch. Each was evaluated alone, so together they may break a limit. */
  movesAtOnce: 3,
  /** The most edges that are drawn to fill one batch. */
  draws: 2000,
  /** An exchange's change of the violation is remembered until this many moves per node have been made. */
  memory: 0.5,
  /** How many exchanges can be remembered. */
  slots: 2 ** 14,
};

interface Exchange {
  readonly inserted: number;
  readonly removed: number;
  /** The most by which it may raise the penalised objective: its draw in the Metropolis test. */
  readonly allowed: number;
}

/** All that the search remembers, as data for a checkpoint. */
export interface ScreenedState {
  tree: Int32Array;
  violation: number;
  done: number;
  penalty: number;
  /** Those of the last batch, which had the tree itself first. */
  exchanges: Exchange[];
  readonly costs: CostDifferences;
  moves: number;
  /** By an exchange's hash: its last change of the violation, and the count of moves until which that is believed. */
  readonly violationChange: Float32Array;
  readonly believedUntil: Int32Array;
}

export function startScreened({ graph }: ScreenedSearch, { edges, violation }: EvaluatedTree): ScreenedState {
  const { slots } = PARAMETERS;
  const memory = { violationChange: new Float32Array(slots), believedUntil: new Int32Array(slots) };
  const costs = unknownCosts(graph.edgeCount);
  return { tree: edges, violation, done: 0, penalty: 1, exchanges: [], costs, moves: 0, ...memory };
}

const slotOf = (inserted: number, removed: number): number =>
  (Math.imul(inserted, 0x9e3779b1) + Math.imul(removed, 0x85ebca6b)) >>> Math.clz32(PARAMETERS.slots - 1);

function exchanged(tree: Int32Array, { inserted, removed }: Exchange): Int32Array {
  const next = tree.slice();
  let at = tree.indexOf(removed);
  for (; at > 0 && next[at - 1] > inserted; at--) next[at] = next[at - 1];
  for (; at < next.length - 1 && next[at + 1] < inserted; at++) next[at] = next[at + 1];
  next[at] = inserted;
  return next;
}

/**
 * One step of simulated annealing where the objective is a sum of edge costs. The sums reveal those costs, so the agents
 * are asked only about exchanges that are likely to pass the Metropolis test. It makes the moves of the last batch that
 * did, and returns the next batch. `progress` runs from 0 to 1.
 */
export function screenedStep(
  state: ScreenedState,
  last: readonly EvaluatedTree[],
  search: ScreenedSearch,
  progress: number,
  random: Random,
): Int32Array[] {
  const { firstTemperature, lastTemperature } = PARAMETERS;
  const rooted = new RootedTree(search.graph, search.roots);
  if (last.length === state.exchanges.length + 1) move(state, last, search, rooted);
  rooted.assign(EdgeList.of(state.tree));
  const temperature = search.unit * firstTemperature * (lastTemperature / firstTemperature) ** progress;
  state.exchanges = screen(state, search, rooted, temperature, random);
  state.done++;
  return [state.tree, ...state.exchanges.map((exchange) => exchanged(state.tree, exchange))];
}

function move(state: ScreenedState, last: readonly EvaluatedTree[], search: ScreenedSearch, rooted: RootedTree): void {
  const { penaltyGrowth, penaltyRange, movesAtOnce, memory } = PARAMETERS;
  const [before, ...trees] = last;
  let made = 0;
  state.violation = before.violation;
  for (const [i, exchange] of state.exchanges.entries()) {
    const { inserted, removed, allowed } = exchange;
    const [cost, violation] = [trees[i].objective - before.objective, trees[i].violation - before.violation];
    recordDifference(state.costs, inserted, removed, cost);
    state.violationChange[slotOf(inserted, removed)] = violation;
    state.believedUntil[slotOf(inserted, removed)] = state.moves + Math.ceil(memory * search.graph.nodeCount);
    if (made === movesAtOnce || cost + state.penalty * search.unit * violation > allowed) continue;
    // Two moves that mend the same excess would pay for it twice.
    if (state.violation + violation < 0 || !state.tree.includes(removed) || state.tree.includes(inserted)) continue;
    const next = exchanged(state.tree, exchange);
    if (!rooted.assign(EdgeList.of(next))) continue;
    state.tree = next;
    state.violation += violation;
    made++;
  }
  state.moves += Math.max(1, made);
  const factor = before.violation > 0 ? penaltyGrowth : 1 / penaltyGrowth;
  state.penalty = Math.min(penaltyRange, Math.max(1 / penaltyRange, state.penalty * factor));
}

/** Random exchanges that may pass, by their known cost and the violation that is remembered or hoped for. */
function screen(
  state: ScreenedState,
  { graph: { tail, head, directed }, edges, unit }: ScreenedSearch,
  { parent, parentEdge, depth }: RootedTree,
  temperature: number,
  random: Random,
): Exchange[] {
  const { costs, violationChange, believedUntil, moves } = state;
  const exchanges: Exchange[] = [];
  const cycle = new Int32Array(parent.length);
  const hoped = -Math.min(1, state.violation);
  for (let draw = 0; draw < PARAMETERS.draws && exchanges.length < BATCH_SIZE - 1; draw++) {
    const inserted = edges[random.below(edges.length)];
    let length = 0;
    let a = tail[inserted];
    let b = head[inserted];
    while (a !== b) {
      const deeper = depth[a] >= depth[b] ? a : b;
      cycle[length++] = parentEdge[deeper];
      if (deeper === a) a = parent[a];
      else b = parent[b];
    }
    // An arc replaces the one into its head, unless its tail lies below that.
    if (length === 0 || (directed && a === head[inserted])) continue;
    const removed = directed ? parentEdge[head[inserted]] : cycle[random.below(length)];
    if (removed === inserted) continue;
    const slot = slotOf(inserted, removed);
    const violation = believedUntil[slot] > moves ? Math.max(violationChange[slot], -state.violation) : hoped;
    const allowed = -temperature * Math.log(1 - random.next());
    if (differenceOf(costs, inserted, removed) + state.penalty * unit * violation > allowed) continue;
    if (exchanges.some((other) => other.inserted === inserted && other.removed === removed)) continue;
    exchanges.push({ inserted, removed, allowed });
  }
  return exchanges;
}
