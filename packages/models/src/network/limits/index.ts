import type { RootedTree, Term } from "@tree-admm/core";
import type { NamedTerm } from "../own-parts.js";
import type { NetworkProblem } from "../problem.js";
import { cableCost } from "./cables.js";
import { capacityLimit } from "./capacity.js";
import { degreeLimit } from "./degree.js";
import { depthLimit } from "./depth.js";
import { diameterLimit } from "./diameter.js";
import { flowCost } from "./flow-cost.js";
import { forcedEdges } from "./forced.js";
import { hopLimit } from "./hop-limit.js";
import { routingCost } from "./routing-cost.js";
import { withinSet } from "./within.js";

/** Ours that have a fast path, and the plugins'. */
function searchedTerms(problem: NetworkProblem): NamedTerm[] {
  const { graph, costs, commodities, depth, maxDegree, diameter } = problem;
  const { loads, capacities, cables, resistances, demands, lengths, pluginTerms } = problem;
  const terms = {
    hops: commodities.length > 0 && hopLimit(graph, commodities),
    depth: depth < Infinity && depthLimit(graph, depth),
    degree: maxDegree < Infinity && degreeLimit(graph, maxDegree),
    diameter: diameter < Infinity && diameterLimit(graph, diameter),
    capacity: loads && capacities && capacityLimit(graph, loads, capacities),
    cables: loads && cables.length > 1 && cableCost(loads, costs, cables),
    flowCost: loads && resistances && flowCost(loads, resistances),
    routingCost: demands.length > 0 && routingCost(graph.nodeCount, demands, lengths),
  };
  return [...Object.entries(terms).flatMap(([name, term]) => (term ? { name, term } : [])), ...pluginTerms];
}

/** Every limit of the problem, and every cost beyond the edges' own. */
export function namedTermsOf(problem: NetworkProblem): NamedTerm[] {
  const { graph, forced, within } = problem;
  return [
    ...searchedTerms(problem),
    ...(forced.length > 0 ? [{ name: "forced", term: forcedEdges(graph, forced) }] : []),
    ...within.map(({ name, projection }) => ({ name, term: withinSet(name, projection) })),
  ];
}

/**
 * The terms for an exchange search, which keeps the forced edges by itself. Each set of `within` that holds the tree
 * from which it starts is a wall; into the others it has to work its way.
 */
export function termsOf(problem: NetworkProblem, start?: RootedTree): Term[] {
  const sets = problem.within.map(({ name, projection }) => {
    const wall = withinSet(name, projection, true);
    return start && wall.evaluate(start).violation === 0 ? wall : withinSet(name, projection);
  });
  return [...searchedTerms(problem).map(({ term }) => term), ...sets];
}
