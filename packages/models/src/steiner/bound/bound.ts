import { EdgeList, type MilpSolver, type Run, type Work } from "@tree-admm/core";
import { Cutoff } from "../../shared/cutoff.js";
import { DualAscent, smallestFirst } from "../../shared/dual-ascent.js";
import { Construction } from "../construction.js";
import { STEINER } from "../parameters.js";
import { amountsOf, type SteinerProblem } from "../problem.js";
import { reduce } from "../reductions/reduce.js";
import { shrink } from "../reductions/shrink.js";
import { Decisions, excessOver, objectivePerNode, type Subproblem } from "../reductions/subproblem.js";
import type { Certificate } from "../splitting/cut-pool.js";
import { CutRelaxation } from "../splitting/relaxation.js";
import { type ArcProblem, direct, distances } from "./arcs.js";
import { arcProgram } from "./program.js";

/** A solver sees the best objective as this much, far above its absolute tolerances. */
const SCALED_OBJECTIVE = 1e6;

/**
 * Bounds the trees that beat the best one, and narrows down where they can be: an edge is deleted, and a node with a
 * prize becomes a terminal, once the reduced costs show that no such tree does otherwise.
 */
export class SteinerBound {
  /** If any tree beats the best one, an optimal tree lies in here. */
  open: Subproblem;
  /** For each edge of the instance: by how much a tree with it exceeds the last bound at least. At first its cost. */
  readonly excess: Float64Array;
  /** Trees along edges of little reduced cost, for the local search to take as starts. */
  readonly suggestions: EdgeList[] = [];
  private readonly run: Run;
  private readonly cutoff: Cutoff;
  private unfinished: Work | null = null;
  private cycles = 0;

  constructor(instance: SteinerProblem, open: Subproblem, run: Run) {
    this.open = open;
    this.run = run;
    this.excess = instance.costs.slice();
    this.cutoff = new Cutoff(run, amountsOf(instance), 2 * instance.graph.nodeCount);
    this.cutoff.raise(open.offset);
  }

  /** Goes on where the last call stopped, for about this many steps or to the end of a cycle. */
  *raise(steps: number): Work {
    this.unfinished ??= this.cycle();
    for (let done = 0; done < steps; done += STEINER.stepsPerYield) {
      if (this.unfinished.next().done) {
        this.unfinished = null;
        return;
      }
      yield;
    }
  }

  /** Solves what is still open as a mixed-integer program. */
  async close(solve: MilpSolver): Promise<void> {
    const { run, open, cutoff } = this;
    const { gap, signal } = run.settings;
    if (open.graph.edgeCount === 0) return this.closeEmpty();
    const directed = this.direct();
    const relaxation = new CutRelaxation(directed, run.random);
    for (const _ of relaxation.approach(STEINER.relaxation.rounds.most, this.scale())) {
      if (run.remaining() === 0 || signal?.aborted) return;
    }
    const program = arcProgram(directed, relaxation.pool.binding());
    const unit = this.room() / SCALED_OBJECTIVE;
    // No better tree has an arc that costs more than the best one, so the solver is spared such sizes.
    const linear = program.linear.map((cost) => Math.min(cost / unit, 2 * SCALED_OBJECTIVE));
    const { status, x, bound, error } = await solve(
      { ...program, linear },
      { gap, signal, timeLimit: run.remaining() },
    );
    if (x) {
      const construction = new Construction(open, run);
      construction.builder.member.set(open.required);
      for (let arc = 0; arc < directed.firstForgoing; arc++) {
        if (x[arc] < 0.5) continue;
        construction.builder.member[directed.graph.tail[arc]] = 1;
        construction.builder.member[directed.graph.head[arc]] = 1;
      }
      construction.span();
      construction.offer();
    }
    if (status === "infeasible") cutoff.raise(Infinity);
    else cutoff.raiseBySolver(open.offset + bound * unit, error === undefined ? undefined : error * unit);
  }

  /** Dual ascent stalls short of the cut relaxation's value; proximal-point steps on that relaxation go further. */
  private *cycle(): Work {
    const { each, most } = STEINER.relaxation.rounds;
    const rounds = Math.min(most, each * this.cycles++);
    if (rounds > 0 && this.open.graph.edgeCount > 0) {
      const directed = this.direct();
      const relaxation = new CutRelaxation(directed, this.run.random);
      yield* relaxation.approach(rounds, this.scale());
      yield* this.ascend(directed, yield* relaxation.pool.certify());
    }
    for (let before = Infinity; this.open.graph.edgeCount < STEINER.reductions.progress * before; ) {
      before = this.open.graph.edgeCount;
      if (before === 0) return this.closeEmpty();
      const directed = this.direct();
      yield* this.ascend(directed, { bound: 0, magnitude: 0, reduced: directed.costs });
    }
  }

  /** Without edges at most one tree is left. */
  private closeEmpty(): void {
    if (this.open.terminals.length < 2) new Construction(this.open, this.run).offer(new EdgeList(0));
    this.cutoff.raise(Infinity);
  }

  /** What a better tree of `open` costs less than. */
  private room(): number {
    return excessOver(this.open.offset, this.run.best.objective);
  }

  private scale(): number {
    return objectivePerNode(this.open, this.run.best);
  }

  private direct(): ArcProblem {
    const { open, run } = this;
    const root = open.terminals.at(run.random.below(open.terminals.length));
    return direct(open, root === undefined ? { surcharge: this.room() } : { root });
  }

  /** Ascends from a certificate, and draws the conclusions. */
  private *ascend(directed: ArcProblem, start: Certificate): Work {
    const { open, cutoff } = this;
    const ascent = new DualAscent(directed, start.reduced);
    const bound = (): number => open.offset + start.bound - directed.surcharge + ascent.bound;
    const magnitude = (): number => open.offset + start.magnitude + directed.surcharge + ascent.bound;
    // Without a root every tree takes an arc with the surcharge, which an unfinished ascent has yet to count.
    const entries = ascent.reduced.subarray(directed.firstForgoing + directed.prized.length, directed.costs.length);
    const entry = (): number => entries.reduce((least, cost) => Math.min(least, cost), entries.at(0) ?? 0);
    const raise = (): void => cutoff.raise(bound() + entry(), magnitude() + directed.surcharge);
    for (const _ of ascent.ascend(smallestFirst(this.run.random))) {
      raise();
      yield;
    }
    raise();
    if (ascent.bound < Infinity) yield* this.narrow(directed, ascent.reduced, () => cutoff.room(bound(), magnitude()));
  }

  /** A solution with an arc costs the bound, plus the reduced cost of a path from the root over it to a terminal. */
  private *narrow(directed: ArcProblem, reduced: Float64Array, room: () => number): Work {
    const { open } = this;
    const { graph, prized, firstForgoing } = directed;
    const before = yield* distances(directed, reduced, "fromRoot");
    const after = yield* distances(directed, reduced, "toTerminals");
    const over = (arc: number): number => before[graph.tail[arc]] + reduced[arc] + after[graph.head[arc]];
    yield* this.suggest(reduced);
    const slack = room();
    const decisions = new Decisions(open);
    for (let e = 0; e < open.graph.edgeCount; e++) {
      const excess = Math.min(over(2 * e), over(2 * e + 1));
      for (let at = open.pathStart[e]; at < open.pathStart[e + 1]; at++) this.excess[open.original[at]] = excess;
      decisions.deleted[e] = excess > slack ? 1 : 0;
    }
    for (const [i, v] of prized.entries()) if (over(firstForgoing + i) > slack) decisions.promoted.push(v);
    if (decisions.promoted.length === 0 && !decisions.deleted.includes(1)) return;
    const narrowed = yield* shrink(open, decisions);
    const worthTesting = narrowed.graph.edgeCount < STEINER.reductions.progress * open.graph.edgeCount;
    this.open = worthTesting ? yield* reduce(narrowed) : narrowed;
  }

  private *suggest(reduced: Float64Array): Work {
    const { open, run } = this;
    if (!run.settings.polish) return;
    const construction = new Construction(open, run);
    const weights = open.costs.map((cost, e) => STEINER.tieBreak * cost + Math.min(reduced[2 * e], reduced[2 * e + 1]));
    if ((yield* construction.connect(weights)) === Infinity) return;
    construction.offer();
    this.suggestions[0] = construction.expanded;
  }
}
