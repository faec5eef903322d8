import type { EdgeList, Graph, Run, Work } from "@tree-admm/core";
import { AdaptivePenalty, type Cooling, metropolisThreshold, runAnnealing } from "@tree-admm/local-search";
import { QUADRATIC } from "../parameters.js";
import type { Draw } from "./neighbours.js";

/** Annealing within any projection's set, such as forests or paths, by one exact evaluation for each move. */
export function* annealInSet(
  graph: Graph,
  draw: Draw,
  from: EdgeList,
  moves: number,
  cooling: Cooling,
  run: Run,
): Work {
  const penalty = new AdaptivePenalty(1);
  penalty.reset(cooling(0));
  let chosen = from.toMask(graph.edgeCount);
  let { objective, violation } = run.offer(from);
  const tryMove = (temperature: number): number => {
    const tree = draw(chosen);
    if (!tree) return 1;
    const tried = run.offer(tree);
    const change = tried.objective - objective + penalty.weights[0] * (tried.violation - violation);
    // Between two trees without an objective the change is NaN, and the search walks on.
    if (!(change > metropolisThreshold(temperature, run.random))) {
      chosen = tree.toMask(graph.edgeCount);
      ({ objective, violation } = tried);
    }
    penalty.update([violation]);
    return 1;
  };
  yield* runAnnealing(tryMove, { steps: moves, cooling, stepsPerYield: QUADRATIC.evaluations.perYield });
}
