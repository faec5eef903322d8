import { EdgeList, runToEnd } from "@tree-admm/core";
import type { NetworkContext } from "../context.js";
import { PARAMETERS } from "../parameters.js";
import { reducedCosts } from "./reduced-costs.js";
import type { PathRelaxation } from "./relaxation.js";
import { Subgradient } from "./subgradient.js";

const FREE = 0;
const FORCED = 1;
const FORBIDDEN = -1;

const { steps, firstLength, lastLength, overshoot } = PARAMETERS.branching;

/**
 * Bounds the nodes of one pass of branch and bound by the Lagrangian, and chooses the edge to branch on.
 * An edge is forced or forbidden by a big M on its cost, which leaves the cost of every tree that obeys as it was.
 * A decision is the model's edge e to force it, and ~e to forbid it. Workers may have eliminated different edges, but
 * none that the best tree made of routes and the minimum tree's edges needs, unless their incumbent is as good.
 */
export class EdgeBrancher {
  readonly goal: number;
  private readonly context: NetworkContext;
  private readonly relaxation: PathRelaxation;
  private readonly ascent: Subgradient;
  private readonly plainCosts: Float64Array;
  private readonly bigM: number;
  private readonly state: Int8Array;
  /** In how many of the last steps each edge was in the tree. */
  private readonly taken: Float64Array;
  private readonly tree: EdgeList;
  private readonly detours: Float64Array[] = [];
  private readonly positionOfEdge: ReadonlyMap<number, number>;
  private readonly rootMultipliers: Float64Array;
  /** The multipliers and states that the first `depths` nodes on the way to `path` ended with. */
  private readonly saved: { multipliers: Float64Array; state: Int8Array }[] = [];
  private path: readonly number[] = [];
  private depths = 0;
  private readonly gap: number;

  /** The relaxation becomes this object's own, and `gap` is how far its value is below the best tree. */
  constructor(context: NetworkContext, relaxation: PathRelaxation, goal: number, gap: number) {
    const { costs } = relaxation;
    this.context = context;
    this.relaxation = relaxation;
    this.ascent = new Subgradient(relaxation);
    this.plainCosts = costs.slice();
    const spread = costs.reduce((a, b) => Math.max(a, b)) - costs.reduce((a, b) => Math.min(a, b));
    this.bigM = 2 * (context.run.best.objective - context.floor + spread);
    this.state = new Int8Array(costs.length);
    this.taken = new Float64Array(costs.length);
    this.tree = new EdgeList(costs.length);
    this.positionOfEdge = new Map(Array.from(relaxation.part.edges, (edge, position) => [edge, position]));
    this.rootMultipliers = relaxation.multipliers.slice();
    this.goal = goal;
    this.gap = gap;
  }

  /** A node is closed once its bound is above this. */
  private get limit(): number {
    return Math.min(this.goal, this.context.cutoff.goal);
  }

  /** Starts from the deepest ancestor that it has saved, and bounds each node on the way from there. */
  *expand(path: readonly number[]): Generator<void, readonly number[], void> {
    const { relaxation, state, saved } = this;
    const most = Math.min(this.depths, path.length);
    let depth = Math.min(1, most);
    while (depth < most && path[depth - 1] === this.path[depth - 1]) depth++;
    this.path = path;
    relaxation.multipliers.set(depth > 0 ? saved[depth - 1].multipliers : this.rootMultipliers);
    if (depth > 0) state.set(saved[depth - 1].state);
    else state.fill(FREE);
    let edge = -1;
    for (this.depths = depth; depth <= path.length; this.depths = ++depth) {
      if (depth > 0 && !this.decide(path[depth - 1])) return [];
      edge = this.boundNode();
      if (edge < 0) return [];
      saved[depth] ??= { multipliers: relaxation.multipliers.slice(), state: state.slice() };
      saved[depth].multipliers.set(relaxation.multipliers);
      saved[depth].state.set(state);
      if (depth < path.length) yield;
    }
    return [relaxation.part.edges[edge], ~relaxation.part.edges[edge]];
  }

  /** Returns false if the decision leaves no tree. */
  private decide(decision: number): boolean {
    const position = this.positionOfEdge.get(decision < 0 ? ~decision : decision);
    if (position === undefined) return decision < 0;
    const wanted = decision < 0 ? FORBIDDEN : FORCED;
    if (this.state[position] === -wanted) return false;
    this.state[position] = wanted;
    return true;
  }

  /** Forbids what the present node's reduced costs rule out. Returns the edge to branch on, or −1 if it is closed. */
  private boundNode(): number {
    const { relaxation, state } = this;
    const value = this.ascend();
    if (value > this.limit) return -1;
    this.offer(relaxation.inTree);
    const { edges: added } = runToEnd(reducedCosts(this.context.problem, relaxation, this.detours));
    const room = this.limit - value;
    for (let e = 0; e < state.length; e++) if (state[e] === FREE && added[e] > room) state[e] = FORBIDDEN;
    const edge = this.branchingEdge();
    if (edge < 0) this.offer(Uint8Array.from(state, (fixed) => Number(fixed === FORCED)));
    return edge;
  }

  /** Sets the big M and the multipliers of the fixed edges, and returns what that takes off a tree that obeys. */
  private impose(): number {
    const { relaxation, state, bigM, plainCosts } = this;
    const { costs, multipliers, positionOf } = relaxation;
    let offset = 0;
    for (let e = 0; e < state.length; e++) {
      costs[e] = plainCosts[e] - bigM * state[e];
      if (state[e] === FORCED) offset += bigM;
    }
    for (let entry = 0; entry < positionOf.length; entry++) {
      const e = positionOf[entry];
      if (state[e] === FREE) continue;
      multipliers[entry] = state[e] === FORCED ? 0 : bigM;
      costs[e] += multipliers[entry];
    }
    relaxation.refresh();
    return offset;
  }

  /** The present node's bound, less its rounding error. If it is not above the limit, the relaxation is left at the multipliers that give it. */
  private ascend(): number {
    const { ascent, taken, limit } = this;
    const { tree } = this.relaxation;
    const offset = this.impose();
    const target = limit + overshoot * this.gap - offset;
    ascent.reset();
    taken.fill(0);
    for (let step = 0; step < steps; step++) {
      ascent.step(target, firstLength * (lastLength / firstLength) ** (step / steps));
      if (ascent.value + offset - this.context.cutoff.margin(ascent.magnitude + offset) > limit) break;
      for (let i = 0; i < tree.length; i++) taken[tree.edges[i]]++;
    }
    return ascent.settle() + offset - this.context.cutoff.margin(this.relaxation.magnitude + offset);
  }

  /** The free edge that the routes pay most for while the tree wavers over it; −1 if none is free. */
  private branchingEdge(): number {
    const { state, taken } = this;
    const { costs, weights } = this.relaxation;
    let chosen = -1;
    let highest = -Infinity;
    for (let e = 0; e < state.length; e++) {
      if (state[e] !== FREE) continue;
      // The 0.1 ranks by payment alone the edges on which the tree never wavered.
      const score = (costs[e] - weights[e]) * (taken[e] + 0.1) * (steps - taken[e] + 0.1);
      if (score <= highest) continue;
      highest = score;
      chosen = e;
    }
    return chosen;
  }

  private offer(mask: Uint8Array): void {
    this.tree.assignMask(mask, this.relaxation.part.edges);
    this.context.run.offer(this.tree);
  }
}
