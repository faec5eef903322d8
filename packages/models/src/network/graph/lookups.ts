import { type Adjacency, adjacency } from "@tree-admm/core";
import { CandidateEdges, EdgeFinder } from "@tree-admm/local-search";
import { LevelArcs } from "@tree-admm/projections";
import { meanLoad } from "../flows/loads.js";
import type { NetworkProblem } from "../problem.js";

/** Whether levels can express the depth or the diameter, other limits aside. */
export function hasLevels({ graph, roots, depth, diameter }: NetworkProblem): boolean {
  return roots.length > 0 ? depth < Infinity : diameter < Infinity && !graph.directed;
}

/** Indexes of the whole graph. On a large one each is dear in time and memory, so it is built once, on first use. */
export class Lookups {
  readonly problem: NetworkProblem;
  private readonly built: {
    leaving?: Adjacency;
    entering?: Adjacency;
    candidates?: CandidateEdges;
    finder?: EdgeFinder;
    weights?: Float64Array;
    arcs?: LevelArcs;
  } = {};

  constructor(problem: NetworkProblem) {
    this.problem = problem;
  }

  get leaving(): Adjacency {
    this.built.leaving ??= adjacency(this.problem.graph, "out");
    return this.built.leaving;
  }

  get entering(): Adjacency {
    this.built.entering ??= this.problem.graph.directed ? adjacency(this.problem.graph, "in") : this.leaving;
    return this.built.entering;
  }

  /** What each edge would cost above a typical leaf, with that leaf's load and demands. */
  get weights(): Float64Array {
    const { graph, costs, loads, resistances, demands, lengths } = this.problem;
    if (!resistances && demands.length === 0) return costs;
    if (this.built.weights) return this.built.weights;
    const squared = loads ? meanLoad(loads) ** 2 : 0;
    const traffic = (2 * demands.reduce((sum, { demand }) => sum + demand, 0)) / graph.nodeCount;
    this.built.weights = costs.map((cost, e) => cost + squared * (resistances?.[e] ?? 0) + traffic * lengths[e]);
    return this.built.weights;
  }

  *candidates(): Generator<void, CandidateEdges, void> {
    this.built.candidates ??= yield* CandidateEdges.build(this.problem.graph, this.weights);
    return this.built.candidates;
  }

  *finder(): Generator<void, EdgeFinder, void> {
    this.built.finder ??= yield* EdgeFinder.build(this.problem.graph, this.weights);
    return this.built.finder;
  }

  *arcs(): Generator<void, LevelArcs, void> {
    if (this.built.arcs) return this.built.arcs;
    const arcs = new LevelArcs(this.problem.graph, this.problem, this.leaving, this.entering);
    yield* arcs.assign(this.problem.costs);
    this.built.arcs = arcs;
    return arcs;
  }
}
