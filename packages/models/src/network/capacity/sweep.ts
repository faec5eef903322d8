import { EdgeList } from "@tree-admm/core";
import type { Point } from "@tree-admm/geometry";
import type { EdgeFinder } from "@tree-admm/local-search";
import { fits } from "../flows/loads.js";
import type { NetworkProblem } from "../problem.js";

/** Roots that get too much load are made to look further away, by this share of a typical distance in each round. */
const BALANCING = { rounds: 400, step: 0.005 };

const distance = (a: Point, b: Point): number => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** Each root's nodes: the nearest, as far as its `room` for load allows. */
function nodesByRoot(
  roots: readonly number[],
  points: readonly Point[],
  loads: Float64Array,
  room: readonly number[],
): number[][] {
  const nodes = [...points.keys()].filter((v) => !roots.includes(v));
  const distances = nodes.map((v) => roots.map((root) => distance(points[v], points[root])));
  const step = (BALANCING.step * distances.reduce((sum, own) => sum + Math.min(...own), 0)) / nodes.length;
  const handicap = roots.map(() => 0);
  for (let round = 1; ; round++) {
    const groups = roots.map((): number[] => []);
    for (const [i, own] of distances.entries())
      groups[own.reduce((best, far, r) => (far + handicap[r] < own[best] + handicap[best] ? r : best), 0)].push(
        nodes[i],
      );
    const isOver = groups.map(
      (group, r) =>
        !fits(
          group.reduce((sum, v) => sum + loads[v], 0),
          room[r],
        ),
    );
    if (round === BALANCING.rounds || !isOver.includes(true)) return groups;
    for (const [r, over] of isOver.entries()) if (over) handicap[r] += step;
  }
}

/**
 * The sweep of vehicle routing: around each root the nodes are cut into sectors that fill one edge each, which takes the
 * fewest feeders, and each sector becomes a string. Sectors do not overlap. The first forest takes each sector's nodes
 * outwards, which is shorter; the second takes them by angle, so that no string can cross itself. Missing edges leave gaps.
 */
export function sweepForests(problem: NetworkProblem, points: readonly Point[], finder: EdgeFinder): EdgeList[] {
  const { roots, loads, capacities, mostEdges, supplies } = problem;
  if (!loads || !capacities) return [];
  const capacity = capacities.reduce((most, own) => Math.max(most, own), 0);
  const room = supplies.map(({ root, capacity: own }) => Math.min(own, capacity * (mostEdges?.[root] ?? Infinity)));
  const sectors = nodesByRoot(roots, points, loads, room).flatMap((nodes, r) => {
    const [x, y] = points[roots[r]];
    const angle = (v: number): number => Math.atan2(points[v][1] - y, points[v][0] - x);
    nodes.sort((a, b) => angle(a) - angle(b) || distance(points[a], [x, y]) - distance(points[b], [x, y]));
    // It begins after the widest gap, so that no sector spans that.
    const gaps = nodes.map((v, i) => angle(v) - angle(nodes.at(i - 1) ?? v) + (i === 0 ? 2 * Math.PI : 0));
    const first = gaps.reduce((widest, gap, i) => (gap > gaps[widest] ? i : widest), 0);
    const strings: number[][] = [];
    let load = Infinity;
    for (const v of [...nodes.slice(first), ...nodes.slice(0, first)]) {
      load += loads[v];
      if (fits(load, capacity)) strings[strings.length - 1].push(v);
      else {
        strings.push([roots[r], v]);
        load = loads[v];
      }
    }
    return strings;
  });
  const outwards = sectors.map((string) =>
    string.toSorted((a, b) => distance(points[a], points[string[0]]) - distance(points[b], points[string[0]])),
  );
  return [outwards, sectors].map((strings) =>
    EdgeList.of(
      strings.flatMap((string) => string.slice(1).map((v, i) => finder.between(string[i], v))).filter((e) => e >= 0),
    ),
  );
}
