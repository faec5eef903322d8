import {
  type EdgeRow,
  type Evaluation,
  type Graph,
  Random,
  RootedTree,
  type RowTerm,
  type TermContext,
  type TermTracker,
} from "@tree-admm/core";
import type { ConformanceCase } from "@tree-admm/core/testing";
import { DynamicTree } from "../dynamic-tree.js";
import { type Shape, sampleContext, sampleGraph } from "./samples.js";

export interface TermSample {
  readonly graph: Graph;
  readonly roots: readonly number[];
  /** For drawing the term's own data, such as loads and limits. */
  readonly random: Random;
  /** With random costs, loads and positions, to hand to a plugin's `prepare`. */
  readonly context: TermContext;
}

export interface TermSubject {
  /** Prepares the term for a graph of up to 15 nodes. Its limits should bind on some of the trees. */
  create(sample: TermSample): RowTerm;
  /** The kinds of problem that the term takes. By default all. */
  readonly directed?: readonly boolean[];
  readonly rootCounts?: readonly number[];
}

const GRAPHS = 30;
const EXCHANGES = 40;
const TOLERANCE = 1e-9;

/** Checks a term on random graphs and exchanges: that its evaluation is sound, and that its fast path agrees with it. */
export function termConformance(subject: TermSubject): ConformanceCase[] {
  const { directed = [false, true], rootCounts = [0, 1, 3] } = subject;
  return directed.flatMap((isDirected) =>
    rootCounts.map((rootCount) => ({
      name: `on ${isDirected ? "arcs" : "edges"} with ${rootCount} given root${rootCount === 1 ? "" : "s"}`,
      run() {
        for (let seed = 0; seed < GRAPHS; seed++) new Walk(subject, { directed: isDirected, rootCount }, seed).run();
      },
    })),
  );
}

/** Random exchanges on one graph, with every check after each. */
class Walk {
  private readonly seed: number;
  private readonly random: Random;
  private readonly term: RowTerm;
  private readonly rooted: RootedTree;
  private readonly tree: DynamicTree;
  private readonly tracker: TermTracker | undefined;

  constructor(subject: TermSubject, shape: Shape, seed: number) {
    this.seed = seed;
    this.random = new Random(seed);
    const { graph, roots, tree } = sampleGraph(shape, this.random);
    this.term = subject.create({
      graph,
      roots,
      random: this.random,
      context: sampleContext(graph, roots, new Random(seed, 1)),
    });
    this.rooted = new RootedTree(graph, roots);
    this.tree = new DynamicTree(graph, roots);
    this.tracker = this.term.track?.(this.tree);
    this.rooted.assign(tree);
    this.reset();
    const { evaluate, rows, separate } = this.term;
    this.demand(Boolean(evaluate ?? rows ?? separate), "the term has none of evaluate, rows and separate");
    for (const row of rows ?? []) this.checkRow(row);
  }

  run(): void {
    const { tree, random, tracker } = this;
    for (let step = 0; step < EXCHANGES; step++) {
      this.checkPresent();
      if (step === EXCHANGES / 2) this.reset();
      if (!tree.findCycle(random.below(tree.graph.edgeCount))) continue;
      if (tracker) this.checkPrices(tracker);
      this.exchange(tree.firstLeaving + random.below(tree.cycle.length - tree.firstLeaving));
    }
  }

  private reset(): void {
    this.tree.assign(this.rooted);
    this.tracker?.reset(this.rooted);
  }

  private exchange(position: number): void {
    this.tree.exchange(position);
    this.tracker?.exchange(this.tree.cycle, position);
  }

  /** As in a solve, what the term leaves out counts as 0. */
  private evaluate(): Evaluation {
    const given = this.term.evaluate ? this.term.evaluate(this.rooted) : { violation: 0 };
    this.demand((given?.objective ?? given?.violation) !== undefined, "evaluate gives neither objective nor violation");
    const { objective = 0, violation = 0 } = given;
    return { objective, violation };
  }

  /** Demands a well-formed row, and returns whether the present tree keeps it. */
  private checkRow({ edges, coefficients, lower = -Infinity, upper = Infinity }: EdgeRow): boolean {
    const chosen = new Set(this.tree.edges.sorted());
    let sum = 0;
    for (const [i, e] of Array.from(edges).entries()) {
      const coefficient = coefficients ? coefficients[i] : 1;
      this.demand(Number.isInteger(e) && e >= 0 && e < this.tree.graph.edgeCount, `a row names the edge ${e}`);
      this.demand(Number.isFinite(coefficient), `a row has the coefficient ${coefficient}`);
      if (chosen.has(e)) sum += coefficient;
    }
    return lower <= sum && sum <= upper;
  }

  private checkPresent(): Evaluation {
    const { term, rooted, tracker } = this;
    rooted.assign(this.tree.edges);
    const { objective, violation } = this.evaluate();
    const { leastObjective = -Infinity } = term;
    this.demand(objective > -Infinity && violation >= 0, `evaluate gives ${objective} and a violation of ${violation}`);
    this.demand(!term.onlyLimits || objective === 0, `onlyLimits is set, but the objective is ${objective}`);
    this.demand(objective >= leastObjective, `the objective ${objective} is below leastObjective, ${leastObjective}`);
    for (const row of term.separate?.(rooted) ?? [])
      this.demand(!this.checkRow(row), "separate gives a row that the tree keeps");
    const sentences = term.evaluate && term.explain?.(rooted).length;
    const explained = sentences === undefined || sentences > 0 === violation > 0;
    this.demand(explained, `explain gives ${sentences} sentences for a violation of ${violation}`);
    this.agree("a second evaluation's objective", this.evaluate().objective, objective);
    this.agree("a second evaluation's violation", this.evaluate().violation, violation);
    if (tracker) {
      this.agree("the tracked objective", tracker.objective, objective);
      this.agree("the tracked violation", tracker.violation, violation);
      this.agree("the sum of the excesses", weighted(tracker.excess), violation);
      this.demand(violation > 0 || tracker.violation === 0, `rounding left a violation of ${tracker.violation}`);
      this.demand(!tracker.excess.some((excess) => excess < 0), "an excess is negative");
    }
    return { objective, violation };
  }

  /** Makes each exchange of the cycle, compares with its price, and takes it back. */
  private checkPrices(tracker: TermTracker): void {
    const { tree, random } = this;
    const { entering, length } = tree.cycle;
    const weights = tracker.excess.map(() => 1 + random.below(9));
    const given = Float64Array.from({ length }, (_, j) =>
      j < tree.firstLeaving || random.below(4) === 0 ? Infinity : j,
    );
    const change = given.slice();
    const steps = tracker.price(tree.cycle, weights, change);
    this.demand(steps >= 0 && steps < Infinity, `price returns ${steps}, which is no number of steps`);
    const before = this.checkPresent().objective + weighted(tracker.excess, weights);
    for (let j = 0; j < length; j++) {
      if (given[j] === Infinity) {
        this.demand(change[j] === Infinity, `price turns an entry of +∞ into ${change[j]}`);
        continue;
      }
      const [leaving, slot] = [tree.cycle.edges[j], tree.cycle.slots[j]];
      this.exchange(j);
      const after = this.checkPresent().objective + weighted(tracker.excess, weights);
      const what = `the value after edge ${entering} replaces edge ${leaving}, by its price,`;
      this.agree(what, before + change[j] - given[j], after, before);
      tree.findCycle(leaving);
      this.exchange(tree.cycle.slots.indexOf(slot));
      tree.findCycle(entering);
    }
  }

  private agree(what: string, found: number, wanted: number, scale = 0): void {
    const room = TOLERANCE * (1 + Math.abs(wanted) + Math.abs(scale));
    this.demand(found === wanted || Math.abs(found - wanted) <= room, `${what} is ${found}, not ${wanted}`);
  }

  private demand(holds: boolean, fault: string): void {
    if (holds) return;
    const { graph, edges } = this.tree;
    const pairs = Array.from(edges.sorted(), (e) => `${graph.tail[e]}-${graph.head[e]}`);
    throw new Error(`${fault} (sample ${this.seed}, tree ${pairs.join(" ")})`);
  }
}

function weighted(excess: Float64Array, weights?: Float64Array): number {
  return excess.reduce((sum, value, i) => sum + value * (weights?.[i] ?? 1), 0);
}
