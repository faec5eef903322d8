import type { EdgeList, Run, Work } from "@tree-admm/core";
import { type Cooling, geometricCooling } from "@tree-admm/local-search";
import { Construction } from "../construction.js";
import { STEINER } from "../parameters.js";
import { elementCount } from "../problem.js";
import { reduce } from "../reductions/reduce.js";
import { shrink } from "../reductions/shrink.js";
import { Decisions, restrict, type Subproblem } from "../reductions/subproblem.js";
import { sortArcs } from "../sorted-arcs.js";
import { SteinerAnnealer } from "./annealer.js";
import { Elite } from "./elite.js";

/** A subproblem with the means to build and improve its trees. */
interface Workspace {
  readonly construction: Construction;
  readonly annealer: SteinerAnnealer;
}

/** One restart's local search: short runs from many starts, a long one, and searches in the unions of good trees. */
export class SteinerPolish {
  private readonly run: Run;
  private readonly elite = new Elite(STEINER.polish.eliteSize);
  private workspace: Workspace | null = null;

  constructor(run: Run) {
    this.run = run;
  }

  /** Improves the construction's tree briefly. */
  *descend(construction: Construction): Work {
    const { problem } = construction;
    const annealer = new SteinerAnnealer(problem, yield* sortArcs(problem), this.run.random);
    yield* this.anneal({ construction, annealer }, STEINER.polish.firstPerElement * elementCount(problem), 0);
  }

  /** `open` holds every better tree, and `whole` the trees found so far. `starts` are trees of the instance. */
  *improve(whole: Subproblem, open: Subproblem, starts: readonly EdgeList[], effort: number, restart: number): Work {
    const { run } = this;
    const { longShare, unionShare, hot, warm, shortPerElement, mostShortRuns } = STEINER.polish;
    const workspace = yield* this.enter(open);
    const { construction } = workspace;
    const shortEffort = (1 - longShare - unionShare) * effort;
    const affordable = Math.floor(shortEffort / (shortPerElement * elementCount(open)));
    const runs = Math.min(mostShortRuns, Math.max(starts.length, affordable));
    const unionSteps = (unionShare * effort) / (runs + 1);
    for (let i = 0; i < runs; i++) {
      const start = i < starts.length ? construction.translate(starts[i]) : construction.connectPerturbed();
      if ((yield* start) === Infinity) return;
      yield* this.anneal(workspace, shortEffort / runs, warm);
      yield* this.recombine(whole, construction.expanded, unionSteps);
    }
    if ((yield* construction.translate(run.best.tree)) === Infinity) return;
    yield* this.anneal(workspace, longShare * effort + (runs > 0 ? 0 : shortEffort), hot[restart % hot.length]);
    yield* this.recombine(whole, construction.expanded, unionSteps);
  }

  /** Searches the union of a tree, the best one and some of the elite. Reductions leave only where they differ. */
  private *recombine(whole: Subproblem, tree: EdgeList, steps: number): Work {
    const { run } = this;
    const { parents, warm } = STEINER.polish;
    const absent = new Uint8Array(run.best.tree.edges.length).fill(1);
    for (const { edges, length } of [tree, run.best.tree, ...this.elite.draw(parents, run.random)]) {
      for (let i = 0; i < length; i++) absent[edges[i]] = 0;
    }
    const decisions = new Decisions(whole);
    decisions.deleted.set(restrict(whole, absent));
    const union = yield* reduce(yield* shrink(whole, decisions));
    const workspace = yield* prepare(union, run);
    if ((yield* workspace.construction.translate(run.best.tree)) === Infinity) return;
    const most = STEINER.effort.mostPerElement * union.graph.edgeCount;
    yield* this.anneal(workspace, Math.min(steps, most), warm);
  }

  /** Improves the builder's tree, offers the result and enters it for the elite. */
  private *anneal({ construction, annealer }: Workspace, steps: number, heat: number): Work {
    const { builder, problem } = construction;
    const { best } = annealer;
    let objective = construction.offer();
    // An offer evaluates the whole instance, so on a large one it waits for as much work.
    const interval = this.run.best.tree.edges.length / STEINER.stepsPerYield;
    const first = objective;
    let waited = 0;
    for (const _ of annealer.anneal(builder.tree, builder.top, steps, coolingOf(problem, steps, heat))) {
      if (++waited > interval && first + annealer.bestChange < Math.min(objective, this.run.best.objective)) {
        objective = construction.offer(best);
        waited = 0;
      }
      yield;
    }
    builder.member.fill(0);
    builder.member[annealer.bestNode] = 1;
    for (let i = 0; i < best.length; i++) {
      builder.member[problem.graph.tail[best.edges[i]]] = 1;
      builder.member[problem.graph.head[best.edges[i]]] = 1;
    }
    construction.span();
    this.elite.add(construction.expanded, construction.offer());
  }

  private *enter(open: Subproblem): Work<Workspace> {
    if (this.workspace?.construction.problem !== open) this.workspace = yield* prepare(open, this.run);
    return this.workspace;
  }
}

function* prepare(problem: Subproblem, run: Run): Work<Workspace> {
  const construction = new Construction(problem, run);
  return { construction, annealer: new SteinerAnnealer(problem, yield* sortArcs(problem), run.random) };
}

function coolingOf(problem: Subproblem, steps: number, heat: number): Cooling {
  const { hot, cold, hotPerElement, slowCooling, quenchShare, leastCooling } = STEINER.polish;
  const first = Math.min(heat, (Math.max(...hot) * steps) / (hotPerElement * elementCount(problem)));
  const slow = geometricCooling(first, first / slowCooling);
  const quench = geometricCooling(first / slowCooling, Math.min(cold, first / leastCooling));
  const turn = 1 - quenchShare;
  return (progress) => (progress < turn ? slow(progress / turn) : quench((progress - turn) / quenchShare));
}
