import { type Model, type Run, Search, type Strategy, type Work } from "@tree-admm/core";
import { gapTolerance } from "../../shared/cost-scale.js";
import { SteinerEvaluator } from "../../steiner/evaluator.js";
import { amountsOf, steinerProblem, type WholeProblem } from "../../steiner/problem.js";
import { SteinerStrategy } from "../../steiner/strategy.js";
import { positionsWhere } from "../graph/trees.js";
import { hasOnly } from "../limits/contract.js";
import type { NetworkProblem } from "../problem.js";
import { withOneRoot } from "./first-trees.js";
import { nodesWhere, type OptionalNodes } from "./nodes.js";

/** The problem without its limits and further costs, if the `steiner` model can state that. */
export function asSteiner(problem: NetworkProblem, { required, prizes }: OptionalNodes): WholeProblem | null {
  const { graph, listedGraph, costs, roots, forced } = problem;
  if (graph.directed || costs.some((cost) => cost < 0)) return null;
  const terminals = [...roots.slice(0, 1), ...nodesWhere(problem, (v) => required[v] === 1)];
  const forgone = prizes.map((prize, v) => (required[v] ? 0 : prize));
  const forbidden = positionsWhere(graph.edgeCount, (e) => graph.head[e] !== listedGraph.head[e]);
  return { ...steinerProblem(withOneRoot(problem), costs, terminals, forgone), forced, forbidden };
}

/** The `steiner` model's own search, where it can state the whole problem. */
export function planAsSteiner(problem: NetworkProblem, optional: OptionalNodes, run: Run): Strategy | null {
  const isPlain = hasOnly(problem, ["terminals", "prizes", "forced"]) && !run.settings.backend;
  const steiner = isPlain ? asSteiner(problem, optional) : null;
  if (!steiner) return null;
  // A plain object, like the model's other strategies, so that a caller can copy it and leave a part out.
  const own = new SteinerStrategy(steiner, run);
  return {
    restarts: own.restarts,
    shares: own.shares,
    candidates: own.candidates,
    presolve: () => own.presolve(),
    prepareSplit: () => own.prepareSplit(),
    split: () => own.split(),
    polish: (tree, restart) => own.polish(tree, restart),
    bound: () => own.bound(),
    prove: () => own.prove(),
  };
}

/**
 * What the minimum tree is to a spanning problem: a search of the `steiner` model on the problem without its limits.
 * Its bound holds here too, and its trees are first trees.
 */
export class SteinerRelaxation {
  private readonly search: Search;
  private offered = Infinity;

  constructor(
    steiner: WholeProblem,
    private readonly run: Run,
    private readonly leastExtraCost: number,
  ) {
    const evaluator = new SteinerEvaluator(steiner);
    const model: Model = {
      name: "steiner",
      graph: steiner.graph,
      gapTolerance: gapTolerance(amountsOf(steiner), 2 * steiner.graph.nodeCount),
      evaluate: (tree) => evaluator.evaluate(tree),
      explain: (tree) => evaluator.explain(tree),
      plan: (own) => new SteinerStrategy(steiner, own),
    };
    const { seed, polish } = run.settings;
    this.search = new Search(model, { seed, polish, maxIterations: 0 });
  }

  *advance(slices: number): Work {
    const { search, run } = this;
    for (let slice = 0, goesOn = true; slice < slices && goesOn; slice++) {
      goesOn = search.advance();
      if (search.best.feasible && search.best.objective < this.offered) {
        this.offered = search.best.objective;
        run.offer(search.best.tree);
      }
      run.raiseBound((search.progress().bound ?? -Infinity) + this.leastExtraCost);
      yield;
    }
  }
}
