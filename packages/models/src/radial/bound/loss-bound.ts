import { EdgeList, type Run } from "@tree-admm/core";
import { MinHeap } from "@tree-admm/projections";
import { createEvaluator } from "../evaluation/evaluator.js";
import type { Choices } from "../feeder/choices.js";
import type { Feeder } from "../feeder/feeder.js";
import { PARAMETERS } from "../parameters.js";
import { meetsAssumedVoltages, whyNoRelaxation } from "./assumptions.js";
import { type BranchingContext, SwitchBrancher, type SwitchingNode } from "./branching.js";
import { findChains } from "./chains.js";
import { partialOpenings } from "./equivalent-branches.js";

const { bound: BOUND } = PARAMETERS;

/** Keeps a bound from proving a configuration optimal where others were not tried. */
const UNPROVEN = 1e-6;

/** The open nodes, the lowest bound first. Those for which there is no room are searched depth first. */
class OpenNodes {
  private readonly heap: MinHeap;
  private readonly nodes: (SwitchingNode | undefined)[] = [];
  private readonly vacant: number[] = [];
  private readonly stack: SwitchingNode[] = [];
  private readonly capacity: number;

  constructor(capacity: number) {
    this.heap = new MinHeap(capacity);
    this.capacity = capacity;
  }

  /** +∞ if there is none. A child's bound is at least its parent's. */
  get least(): number {
    return Math.min(this.heap.size > 0 ? this.heap.least : Infinity, this.stack[0]?.bound ?? Infinity);
  }

  push(node: SwitchingNode): void {
    if (this.stack.length > 0 || this.heap.size === this.capacity) this.stack.push(node);
    else {
      const place = this.vacant.pop() ?? this.nodes.length;
      this.nodes[place] = node;
      this.heap.push(place, node.bound);
    }
  }

  pop(): SwitchingNode | undefined {
    if (this.stack.length > 0 || this.heap.size === 0) return this.stack.pop();
    const place = this.heap.pop();
    const node = this.nodes[place];
    this.nodes[place] = undefined;
    this.vacant.push(place);
    return node;
  }
}

/** A configuration that opens a bank in part is not offered, since the search keeps banks whole; but it limits the bound. */
function incumbentOf(feeder: Feeder, run: Run): BranchingContext {
  const tree = new EdgeList(feeder.graph.edgeCount);
  const evaluate = createEvaluator(feeder);
  let partial = Infinity;
  return {
    cutoff: () => Math.min(run.best.objective, partial),
    visit(closed, whole) {
      tree.assignMask(closed);
      const { objective, violation } = whole ? run.offer(tree) : evaluate(tree);
      if (!whole && violation === 0) partial = Math.min(partial, objective);
    },
  };
}

/**
 * Branch and bound on the relaxation, for a run that has a feasible configuration. It raises the bound as it goes, and
 * returns whether it has covered every configuration; false at once for a feeder that it does not suit.
 */
export function* boundLoss(feeder: Feeder, choices: Choices, run: Run): Generator<void, boolean, void> {
  if (whyNoRelaxation(feeder) || !meetsAssumedVoltages(feeder, run.best.tree.toMask(feeder.graph.edgeCount)))
    return false;
  const openings = partialOpenings(feeder, BOUND.mostOpenings);
  const mostEntries = BOUND.mostEntries / Math.max(1, (feeder.scenarios.length * openings.length) / 8);
  const chains = openings.length > 0 && (yield* findChains(feeder, choices, mostEntries));
  if (!chains) return false;
  const incumbent = incumbentOf(feeder, run);
  const roots: SwitchingNode[] = [];
  for (const opened of openings) {
    yield;
    roots.push(new SwitchBrancher(feeder, choices, chains, opened, incumbent).root());
  }
  const open = new OpenNodes(roots.length + Math.floor(BOUND.mostNumbers / (roots[0].brancher.nodeSize + 50)));
  for (const root of roots) open.push(root);
  for (let node = open.pop(); node; node = open.pop()) {
    if (node.bound < incumbent.cutoff()) for (const child of yield* node.brancher.expand(node)) open.push(child);
    run.raiseBound(Math.min(open.least, incumbent.cutoff() * (feeder.banks.holdsSwitches ? 1 - UNPROVEN : 1)));
  }
  return true;
}
