import { type EdgeList, type Random, RootedTree } from "@tree-admm/core";
import { DynamicTree } from "./dynamic-tree.js";
import { ANNEALING, CALIBRATION } from "./parameters.js";
import type { SearchProblem } from "./problem.js";
import { TrialTree } from "./trial-tree.js";

/** One exchange of a sample, which stands for `count` of all that the tree has. */
export interface SampledExchange {
  readonly count: number;
  /** The change in the objective, and in each term's violation. */
  readonly objective: number;
  readonly violations: readonly number[];
}

/** The scales of a problem around one tree. */
export interface Calibration {
  /** The tree loses its shape at the first temperature, and hardly moves at the second. */
  readonly melting: number;
  readonly freezing: number;
  /** By term, the price of one unit of violation. */
  readonly weights: readonly number[];
  /** Whether many exchanges change nothing. */
  readonly isFlat: boolean;
}

/** Changes below this share of the objective are rounding. */
const ROUNDING = 1e-12;

/** Evaluates random exchanges that bring one of `edges` into the tree, for about so many steps. */
export function* sampleExchanges(
  { graph, costs, roots, terms = [], forced = [], forbidden = [] }: SearchProblem,
  start: EdgeList,
  { edges, steps, random }: { readonly edges: Int32Array; readonly steps: number; readonly random: Random },
  stepsPerYield = ANNEALING.stepsPerYield,
): Generator<void, SampledExchange[], void> {
  const rooted = new RootedTree(graph, roots);
  const tree = new DynamicTree(graph, roots);
  const trial = new TrialTree(tree, rooted);
  const { cycle } = tree;
  const fixed = new Set([...forced, ...forbidden]);
  const evaluate = (position: number) => {
    const after = trial.after(position);
    return terms.map((term) => {
      const { objective, violation } = term.evaluate(after);
      return { objective, violation };
    });
  };
  rooted.assign(start);
  tree.assign(rooted);
  trial.reset();
  const before = evaluate(-1);
  const noise = ROUNDING * before.reduce((sum, { objective }) => sum + Math.abs(objective), 0);
  const stepsEach = trial.steps(terms.length);
  const { least, most } = CALIBRATION.sample;
  const draws = edges.length > 0 ? Math.ceil(Math.min(most, Math.max(least, steps / stepsEach))) : 0;
  const sample: SampledExchange[] = [];
  for (let draw = 1; draw <= draws; draw++) {
    if (draw % Math.ceil(stepsPerYield / stepsEach) === 0) yield;
    const entering = edges[random.below(edges.length)];
    if (fixed.has(entering) || !tree.findCycle(entering)) continue;
    const choices = cycle.length - tree.firstLeaving;
    const position = tree.firstLeaving + random.below(choices);
    if (fixed.has(cycle.edges[position])) continue;
    const after = evaluate(position);
    const added = costs[entering] - costs[cycle.edges[position]];
    const objective = after.reduce((sum, own, t) => sum + (own.objective - before[t].objective), added);
    const violations = after.map((own, t) => own.violation - before[t].violation);
    if (!(Number.isFinite(objective) && violations.every(Number.isFinite))) continue;
    const count = (choices * edges.length) / draws;
    sample.push({ count, objective: Math.abs(objective) > noise ? objective : 0, violations });
  }
  return sample;
}

/** `leastWeights` has an entry for each term. */
export function calibrate(
  sample: readonly SampledExchange[],
  leastWeights: readonly number[],
  nodeCount: number,
): Calibration {
  const { open, leastFreezing, neutralPerNode } = CALIBRATION;
  const weights = leastWeights.map((least, t) => Math.max(least, priceOfViolation(sample, t)));
  const changes = sample.map(({ count, objective, violations }) => ({
    count,
    change: violations.reduce((sum, violation, t) => sum + weights[t] * violation, objective),
  }));
  // Where nothing rises, as from the worst of trees, the falls give the scale.
  const rises = changes.filter(({ change }) => change > 0);
  const sized =
    rises.length > 0 ? rises : changes.flatMap(({ count, change }) => (change ? { count, change: -change } : []));
  const melting = temperatureThatOpens(sized, open.melting * nodeCount);
  const freezing = temperatureThatOpens(sized, open.freezing * nodeCount);
  return {
    melting,
    freezing: Math.max(leastFreezing * melting, freezing),
    weights,
    isFlat: total(changes.filter(({ change }) => change === 0)) >= neutralPerNode * nodeCount,
  };
}

const total = (exchanges: readonly { count: number }[]): number => exchanges.reduce((sum, { count }) => sum + count, 0);

/**
 * The least weight at which no exchange gains by breaking the term's limits, and some exchange that mends them pays.
 * Where the sample shows no such trade, a unit of violation is as bad as the objective's mean change.
 */
function priceOfViolation(sample: readonly SampledExchange[], term: number): number {
  let breaking = 0;
  let mending = Infinity;
  let meanChange = 0;
  for (const { objective, violations } of sample) {
    const violation = violations[term];
    meanChange += Math.abs(objective) / sample.length;
    if (violation > 0) breaking = Math.max(breaking, -objective / violation);
    else if (violation < 0) mending = Math.min(mending, -objective / violation);
  }
  return Math.max(breaking, mending < Infinity ? mending : 0) || meanChange || 1;
}

/** The T at which Σ count·exp(−change / T) is `open`, or a third of all exchanges if they are few. */
function temperatureThatOpens(rises: readonly { count: number; change: number }[], open: number): number {
  if (rises.length === 0) return 1;
  const wanted = Math.min(open, total(rises) / 3);
  let low = rises.reduce((least, { change }) => Math.min(least, change), Infinity) / 100;
  let high = rises.reduce((most, { change }) => Math.max(most, change), 0);
  while (high > 1.02 * low && low > 0) {
    const middle = Math.sqrt(low) * Math.sqrt(high);
    if (rises.reduce((sum, { count, change }) => sum + count * Math.exp(-change / middle), 0) > wanted) high = middle;
    else low = middle;
  }
  return high;
}
