import { EdgeList, type Run, type Work } from "@tree-admm/core";
import { geometricCooling, runAnnealing } from "@tree-admm/local-search";
import type { NetworkProblem } from "../../problem.js";
import type { OptionalNodes } from "../nodes.js";
import { OPTIONAL } from "../parameters.js";
import { SubtreeSearch } from "./subtree-search.js";

const { annealing: tuning } = OPTIONAL;
/** A tree counts as better by this share of the objective, which is above what rounding adds up to. */
const LEAST_GAIN = 1e-11;
/** Draws that meet no unbuilt edge, before a move is given up. */
const MOST_DRAWS = 64;

/** The nodes at which one run makes its moves. */
interface MoveRegion {
  /** Those on cycles, and those that may be taken in or left out for their own sake. */
  readonly cyclic: number[];
  readonly toggled: number[];
  /** About how many independent cycles run through it. */
  cycles: number;
}

/**
 * Short annealing runs, each in a random region, from a random temperature. After each the search returns to its best
 * tree. So the gains of distant regions add up, the work grows with the graph's size alone, and it can stop at any time.
 */
export class RegionalAnnealing {
  private readonly search: SubtreeSearch;
  private readonly whole: MoveRegion;
  private readonly seen: Int32Array;
  private stamp = 0;
  private readonly edges: EdgeList;
  private readonly best = { objective: Infinity, violation: Infinity };
  private isOffered = true;
  private offeredAt = 0;
  private stepsPerMove: number;
  /** A key path's mean cost. */
  private unit = 1;

  constructor(
    private readonly problem: NetworkProblem,
    private readonly optional: OptionalNodes,
    private readonly roots: readonly number[],
    private readonly run: Run,
  ) {
    const { nodeCount } = problem.graph;
    this.search = new SubtreeSearch(problem, optional, roots, run.random);
    this.seen = new Int32Array(nodeCount);
    this.edges = new EdgeList(nodeCount);
    this.whole = this.regionAround(roots, Infinity);
    this.stepsPerMove = 10 * nodeCount;
  }

  /** From a tree that reaches the required nodes. Returns the best one that it has met. */
  *improve(start: EdgeList): Generator<void, EdgeList, void> {
    const { search, run, whole } = this;
    search.load(start);
    this.unit = this.keyPathCost();
    search.resetPenalties(this.unit);
    this.keep();
    yield;
    const lastStep = search.steps + tuning.mostSteps;
    const drawn = ({ least, most }: { least: number; most: number }): number =>
      least * (most / least) ** run.random.next();
    let left = tuning.visitsPerRestart * choicesIn(whole);
    if (left > 0) yield* this.anneal(whole, 0, tuning.visits / 10, lastStep);
    while (left > 0 && search.steps < lastStep) {
      const size = drawn(tuning.region);
      const region = size < choicesIn(whole) ? this.regionAround([this.drawCentre()], size) : whole;
      yield* this.anneal(region, drawn(tuning.hot) * this.unit, tuning.visits, lastStep + tuning.mostSteps);
      left -= tuning.visits * Math.max(1, choicesIn(region));
    }
    this.offer();
    return EdgeList.of(search.tree.list(this.edges, true).sorted());
  }

  private *anneal(region: MoveRegion, hot: number, visits: number, lastStep: number): Work {
    const { search, run } = this;
    const { random } = run;
    const { cyclic, toggled } = region;
    const exchangeShare = cyclic.length > 0 ? 1 - toggled.length / choicesIn(region) : 0;
    const firstStep = search.steps;
    let moves = 0;
    const stage = (temperature: number, count: number, progress: number): number => {
      if (search.steps > lastStep) return 0;
      for (let i = 0; i < count; i++, moves++) {
        const exchanges = random.next() < exchangeShare;
        let isTaken: boolean | null = null;
        for (let draw = 0; isTaken === null && draw < MOST_DRAWS; draw++) {
          isTaken = exchanges
            ? search.tryExchange(cyclic[random.below(cyclic.length)], temperature)
            : search.tryToggle(
                toggled[random.below(toggled.length)],
                toggled[random.below(toggled.length)],
                temperature,
              );
        }
        if (isTaken && this.beatsBest()) this.keep();
      }
      search.updatePenalties(tuning.penaltyRate, progress >= tuning.strictFrom);
      return Math.ceil(count);
    };
    const steps = visits * choicesIn(region);
    yield* runAnnealing(stage, {
      steps,
      cooling: geometricCooling(hot, tuning.cold * this.unit),
      quenchSteps: tuning.quenchShare * steps,
      stepsPerYield: OPTIONAL.stepsPerYield / this.stepsPerMove,
      report: () => {
        if (search.steps - this.offeredAt > tuning.stepsPerOffer * this.seen.length) this.offer();
      },
    });
    if (moves > 0) this.stepsPerMove = (search.steps - firstStep) / moves;
    search.restore();
    yield;
  }

  private beatsBest(): boolean {
    const { best } = this;
    const { objective, violation } = this.search;
    if ((violation === 0) !== (best.violation === 0) || Math.abs(violation - best.violation) > LEAST_GAIN * violation)
      return violation < best.violation;
    return objective + LEAST_GAIN * Math.abs(objective) < best.objective;
  }

  private keep(): void {
    this.search.tree.save();
    this.best.objective = this.search.objective;
    this.best.violation = this.search.violation;
    this.isOffered = false;
  }

  private offer(): void {
    if (!this.isOffered) this.run.offer(this.search.tree.list(this.edges, true));
    this.isOffered = true;
    this.offeredAt = this.search.steps;
  }

  /** Mostly a node of the tree. */
  private drawCentre(): number {
    const { cyclic, toggled } = this.whole;
    for (let draw = 0; ; draw++) {
      const at = this.run.random.below(cyclic.length + toggled.length);
      const v = at < cyclic.length ? cyclic[at] : toggled[at - cyclic.length];
      if (at >= cyclic.length || this.search.tree.has(v) || draw === MOST_DRAWS) return v;
    }
  }

  /** The nodes fewest hops away, until they hold so many choices. */
  private regionAround(centres: readonly number[], choices: number): MoveRegion {
    const { seen, search } = this;
    const { leaving, entering, cyclic } = search.neighbours;
    const { required, prizes } = this.optional;
    const { nearest } = OPTIONAL.moves;
    const stamp = ++this.stamp;
    const region: MoveRegion = { cyclic: [], toggled: [], cycles: 0 };
    const queue = [...centres];
    for (const v of queue) seen[v] = stamp;
    for (let i = 0; i < queue.length && choicesIn(region) < choices; i++) {
      const v = queue[i];
      const degree = Math.min(nearest, cyclic.start[v + 1] - cyclic.start[v]);
      if (degree > 0) region.cyclic.push(v);
      region.cycles += Math.max(0, this.problem.graph.directed ? degree - 1 : degree / 2 - 1);
      if (!search.isMonotone || (!required[v] && (prizes[v] > 0 || search.tree.loads[v] > 0))) region.toggled.push(v);
      for (const { start, node } of leaving === entering ? [leaving] : [leaving, entering]) {
        const end = choices < Infinity ? Math.min(start[v + 1], start[v] + nearest) : start[v + 1];
        for (let slot = start[v]; slot < end; slot++) {
          if (seen[node[slot]] !== stamp) queue.push(node[slot]);
          seen[node[slot]] = stamp;
        }
      }
    }
    if (region.cyclic.length > 0) region.cycles += this.roots.length;
    return region;
  }

  private keyPathCost(): number {
    const { tree, magnitude } = this.search;
    const { required, prizes } = this.optional;
    const { costs } = this.problem;
    const paths = tree.parent.filter((up, v) => up >= 0 && (tree.childCount[v] !== 1 || required[v] || prizes[v] > 0));
    return (
      (paths.length > 0 && magnitude / paths.length) ||
      costs.reduce((sum, cost) => sum + Math.abs(cost), 0) / costs.length ||
      1
    );
  }
}

const choicesIn = ({ cycles, toggled }: MoveRegion): number => cycles + toggled.length;
