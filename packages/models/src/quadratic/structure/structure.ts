import type { QuadraticProblem } from "../problem.js";
import { type ConservedFlow, findCommodities, findComplementary, findOpposites } from "./commodities.js";
import { type Separable, separate } from "./separable.js";

/** What the presolve has found in a model. */
export interface Structure {
  readonly problem: QuadraticProblem;
  readonly separable: Separable;
  readonly commodities: readonly ConservedFlow[];
  /** For each of their variables, the one that runs the other way, or −1. */
  readonly opposite: Int32Array;
  readonly roots: readonly number[];
}

export function findStructure(problem: QuadraticProblem, roots: readonly number[]): Structure {
  const separable = separate(problem);
  const commodities = findCommodities(problem, separable, roots);
  const opposite = findOpposites(commodities, separable);
  if (opposite) return { problem, separable, commodities, opposite, roots };
  return { problem, separable, commodities: [], roots, opposite: separable.switchedBy.map(() => -1) };
}

/** For each column, the one of which it or that must be 0, or −1. */
export function findPartners({ problem, separable, opposite }: Structure): Int32Array {
  const partner = findComplementary(problem, separable, opposite);
  for (const flow of problem.flows) {
    for (let e = 0; e < problem.graph.edgeCount; e++) {
      const [forward, backward] = flow.columnsOf(e);
      if (backward === undefined) continue;
      partner[forward] = backward;
      partner[backward] = forward;
    }
  }
  return partner;
}
