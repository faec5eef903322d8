import { EdgeList, type Work } from "@tree-admm/core";
import { MinHeap } from "@tree-admm/projections";
import { OPTIONAL } from "../parameters.js";
import type { ChainAscent } from "./chain-ascent.js";
import type { Chain } from "./chains.js";
import type { Core } from "./core.js";
import { choicesOf, Propagation } from "./propagation.js";

const { branching: tuning } = OPTIONAL;

interface OpenNode {
  readonly allowed: Uint8Array;
  /** Its parent's best. */
  readonly multipliers: Float32Array;
}

/**
 * Best-first branch and bound on the chains' states. A chain's states lie in a row, from running through it backwards
 * to forwards, and a branch divides that row. Once each chain has one state left, the tree is evaluated exactly, so
 * the proof holds beside any limit or cost that a useless leaf cannot help.
 */
export class ChainBranching {
  private readonly propagation: Propagation;
  /** By their bounds. Each has a place in `nodes`, which is free again once it has been taken. */
  private readonly open: MinHeap;
  private readonly nodes: (OpenNode | null)[] = [];
  private readonly free: number[] = [];
  private readonly mostNodes: number;
  private readonly tree: EdgeList;

  /** Starts from the ascent's present states and multipliers. `offer` takes the trees that it meets. */
  constructor(
    private readonly core: Core,
    private readonly chains: readonly Chain[],
    private readonly ascent: ChainAscent,
    private readonly edgeCount: number,
    private readonly offer: (tree: EdgeList) => void,
  ) {
    const { allowed, multipliers } = ascent.relaxation;
    this.propagation = new Propagation(core, chains);
    this.mostNodes = Math.ceil(tuning.mostBytes / (allowed.length + 4 * multipliers.length + 500));
    this.open = new MinHeap(this.mostNodes + 2);
    this.tree = new EdgeList(edgeCount);
    this.add({ allowed: allowed.slice(), multipliers: Float32Array.from(multipliers) }, ascent.bound);
  }

  /** Holds for the trees that beat the best one: +∞ if there are none. */
  get bound(): number {
    return this.open.size > 0 ? this.open.least : Infinity;
  }

  /** Whether there is a node to expand, and room for its children. */
  get goesOn(): boolean {
    return this.open.size > 0 && this.open.size < this.mostNodes;
  }

  /** Expands the node of the lowest bound. Until that is done, `bound` does not count it. */
  *expand(): Work {
    const { ascent, open, nodes, propagation } = this;
    const { allowed, multipliers } = ascent.relaxation;
    const inherited = open.least;
    const place = open.pop();
    const node = nodes[place] as OpenNode;
    nodes[place] = null;
    this.free.push(place);
    allowed.set(node.allowed);
    if (ascent.rulesOut(inherited) || !propagation.narrow(allowed)) return;
    if (!this.isDecided()) {
      multipliers.set(node.multipliers);
      ascent.restart(tuning.firstShare);
      yield* ascent.run(tuning.evaluations);
      if (!ascent.eliminate()) return;
      this.offerStates((c) => ascent.relaxation.chosen[c]);
      if (!propagation.narrow(allowed)) return;
    }
    if (this.isDecided()) {
      this.offerStates((c) => allowed.indexOf(1, this.chains[c].firstState) - this.chains[c].firstState);
      return;
    }
    const { chain, split } = this.chooseBranch();
    const kept = Float32Array.from(multipliers);
    const bound = Math.max(inherited, ascent.bound);
    this.add({ allowed: allowed.slice().fill(0, chain.firstState, split), multipliers: kept }, bound);
    this.add(
      { allowed: allowed.slice().fill(0, split, chain.firstState + chain.costs.length), multipliers: kept },
      bound,
    );
  }

  private add(node: OpenNode, bound: number): void {
    const place = this.free.pop() ?? this.nodes.length;
    this.nodes[place] = node;
    this.open.push(place, bound);
  }

  private isDecided(): boolean {
    return this.chains.every((chain) => choicesOf(chain, this.ascent.relaxation.allowed) === 1);
  }

  private offerStates(stateOf: (chain: number) => number): void {
    const { tree, core } = this;
    tree.edges.set(core.fixed);
    tree.length = core.fixed.length;
    for (const [c, { ways, taken }] of this.chains.entries()) {
      for (const [way, { arcs }] of ways.entries())
        for (const a of arcs.subarray(0, taken[way][stateOf(c)])) if (a >> 1 < this.edgeCount) tree.push(a >> 1);
    }
    this.offer(tree);
  }

  /**
   * The division of a chain's states that the ascent has wavered over most, weighted by the chain's cost. Where it has
   * not wavered, a limit that it cannot see is at work, and the dearest chain is parted from its present state.
   */
  private chooseBranch(): { chain: Chain; split: number } {
    const { usage, relaxation } = this.ascent;
    const { allowed } = relaxation;
    let best = { chain: this.chains[0], split: 0, score: -1 };
    for (const chain of this.chains) {
      const { firstState, costs } = chain;
      if (choicesOf(chain, allowed) < 2) continue;
      const states = Array.from(costs.keys(), (s) => firstState + s).filter((state) => allowed[state]);
      const total = states.reduce((sum, state) => sum + usage[state], 0) || 1;
      const size = Math.max(...states.map((state) => costs[state - firstState]));
      for (let i = 1, before = 0; i < states.length; i++) {
        before += usage[states[i - 1]] / total;
        const beside = (usage[states[i - 1]] + usage[states[i]]) / total;
        const score = (before * (1 - before) + tuning.settledWeight * beside) * size;
        if (score > best.score) best = { chain, split: states[i], score };
      }
    }
    return best;
  }
}
