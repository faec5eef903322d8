import type { EdgeList, Model, Run, Work } from "@tree-admm/core";
import { geometricCooling } from "@tree-admm/local-search";
import type { Guidance, OwnModel } from "../own-contract.js";
import { QUADRATIC } from "../parameters.js";
import { neighbours } from "./neighbours.js";
import { annealInSet } from "./set-search.js";
import { evaluationTerm, membershipTerm, spansAlways, treeSearch } from "./tree-search.js";

/** A model's local search, fitted to its set and to its objective's scale. */
export interface LocalSearch {
  /** The objective's median change in a random move. */
  readonly typicalChange: number;
  /** Whether moves are priced without evaluating the model. */
  readonly isFast: boolean;
  /** A fast search takes `steps`; any other tries `share` of the model's `polishMoves`. */
  improve(from: EdgeList, steps: number, share: number): Work;
}

export function* prepareLocalSearch(
  own: OwnModel,
  guidance: Guidance,
  evaluate: Model["evaluate"],
  start: EdgeList,
  run: Run,
): Generator<void, LocalSearch, void> {
  const { graph, projection } = own;
  const { trees, terms: fast } = guidance;
  const { evaluations, samples, temperature, projectionShare } = QUADRATIC;
  const moves =
    own.polishMoves ?? Math.min(evaluations.most, Math.max(evaluations.least, evaluations.perEdge * graph.edgeCount));
  const costs = guidance.costs ?? Float64Array.from(own.startWeights ?? new Float64Array(graph.edgeCount));
  const roots = trees?.roots ?? [];
  const isWalled = !trees?.areAll;
  const terms = fast ? [...fast, ...(isWalled ? [membershipTerm(projection)] : [])] : [evaluationTerm(evaluate, costs)];
  const spans = graph.nodeCount > 1 && (trees !== undefined || (yield* spansAlways(graph, projection, roots)));
  const exchanges = spans ? yield* treeSearch({ ...trees, graph, costs, terms }, run) : null;
  const draw = neighbours(graph, projection, run.random);

  /** The sizes of the objective's changes in some moves from the start, in rising order. */
  function* sample(): Generator<void, number[], void> {
    const chosen = start.toMask(graph.edgeCount);
    const { objective } = evaluate(start);
    const changes: number[] = [];
    for (let attempt = 0; attempt < 5 * samples.count && changes.length < samples.count; attempt++) {
      const tree = draw(chosen);
      const change = tree ? Math.abs(evaluate(tree).objective - objective) : 0;
      if (change > 1e-12 * Math.abs(objective) && change < Infinity) changes.push(change);
      if (tree) yield;
    }
    return changes.sort((a, b) => a - b);
  }

  const changes = yield* sample();
  const small = changes[Math.floor(samples.small * changes.length)] ?? 1;
  let attempts = 0;
  return {
    typicalChange: changes[changes.length >> 1] ?? 1,
    isFast: Boolean(exchanges && fast),
    *improve(from, steps, share) {
      const heat = temperature.first[attempts++ % temperature.first.length];
      const cooling = (unit: number) => geometricCooling(heat * unit, temperature.last * unit);
      if (!exchanges?.fits(from)) return yield* annealInSet(graph, draw, from, share * moves, cooling(small), run);
      const melting = yield* exchanges.anneal(from, fast ? steps : share * moves * exchanges.stepsPerEvaluation);
      if (!isWalled) return;
      yield* annealInSet(graph, draw, run.best.tree, projectionShare * share * moves, cooling(melting), run);
    },
  };
}
