import {
  type Cycle,
  type EdgeRow,
  edgeLabel,
  InputError,
  type LinkedTree,
  type RootedTree,
  type Term,
  type TermTracker,
} from "@tree-admm/core";
import * as z from "zod/mini";
import type { RowEntry } from "../../shared/milp/named-program.js";
import { sweepForests } from "../capacity/sweep.js";
import { EdgeLines } from "../graph/edge-lines.js";
import type { TreeProgram } from "../milp/formulate.js";
import type { Limit, LimitModule } from "./contract.js";

const keys = { noCrossings: z.optional(z.boolean()) };

/** A proof on more edges than this adds crossings as it meets them. A program for export holds them all, up to `MOST_PAIRS`. */
const MOST_EDGES_AT_ONCE = 250;
const MOST_PAIRS = 20e6;

/** No two edges cross at a point inside both. They may touch, or run along each other. */
export const noCrossings: LimitModule<typeof keys> = {
  name: "noCrossings",
  keys,
  publicKeys: ["noCrossings", "positions"],
  prepare({ listedGraph }, instance) {
    const lines = instance.noCrossings && EdgeLines.of(listedGraph, instance, "noCrossings");
    if (!lines) return null;
    return {
      ...crossingLimit(lines),
      separate: ({ edges }) => crossingPairs(lines, edges).map((pair): EdgeRow => ({ edges: pair, upper: 1 })),
      conflictsAmong: (edges) => crossersAmong(lines, edges),
      *construct(lookups, take) {
        for (const forest of sweepForests(lookups.problem, lines.points, yield* lookups.finder())) take(forest);
      },
      formulate(program) {
        if (!program.scope.separated || program.edges.length <= MOST_EDGES_AT_ONCE) addCrossings(program, lines);
      },
    };
  },
  describe({ listedGraph, catalogue, capacities }, instance, { edges }) {
    const matters = instance.noCrossings || catalogue || capacities || instance.capacity !== undefined;
    const lines = matters && EdgeLines.of(listedGraph, instance);
    return lines ? { crossingEdges: new Set(crossingPairs(lines, edges).flat()).size } : {};
  },
};

function crossingPairs(lines: EdgeLines, edges: Int32Array): [number, number][] {
  const pairs: [number, number][] = [];
  lines.crossings(edges, (e, f) => pairs.push([Math.min(e, f), Math.max(e, f)]));
  return pairs.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
}

function crossersAmong(lines: EdgeLines, edges: Int32Array): ReturnType<Required<Limit>["conflictsAmong"]> {
  const boxes = new Float64Array(4 * edges.length);
  const found = new Int32Array(edges.length);
  for (let i = 0; i < edges.length; i++) lines.frame(edges[i], boxes, 4 * i);
  return (position) => {
    let count = 0;
    lines.frame(edges[position]);
    for (let i = 0; i < edges.length; i++)
      if (lines.meets(boxes, 4 * i) && lines.cross(edges[position], edges[i])) found[count++] = i;
    return found.slice(0, count);
  };
}

/** One arc enters each node, so an edge and all the arcs into one node that cross it share a row. */
function addCrossings(tree: TreeProgram, lines: EdgeLines): void {
  const { program, edges } = tree;
  const arcsOf = Array.from(edges, (): { to: number; arc: number }[] => []);
  for (const arc of tree.oriented()) arcsOf[arc.column].push(arc);
  const crossers = crossersAmong(lines, edges);
  for (let column = 0, pairs = 0; column < edges.length; column++) {
    const byHead = new Map<number, RowEntry[]>();
    for (const other of arcsOf[column].length > 0 ? crossers(column) : []) {
      if (++pairs > 2 * MOST_PAIRS)
        throw new InputError(`over ${MOST_PAIRS} pairs of edges cross, too many for a program`, "noCrossings");
      if (other < column) continue;
      for (const { to, arc } of arcsOf[other]) if (!byHead.get(to)?.push([arc, 1])) byHead.set(to, [[arc, 1]]);
    }
    for (const [to, arcs] of byHead)
      program.row(`cross_${edges[column] + 1}_${to + 1}`, -Infinity, 1, [[column, 1], ...arcs]);
  }
}

/** The violation counts the pairs that cross. */
export function crossingLimit(lines: EdgeLines): Term {
  const evaluation = { objective: 0, violation: 0 };
  return {
    onlyLimits: true,
    evaluate({ edges }) {
      evaluation.violation = lines.crossings(edges);
      return evaluation;
    },
    explain: ({ edges }) =>
      crossingPairs(lines, edges).map((pair) => pair.map((e) => edgeLabel(lines.graph, e)).join(" crosses ")),
    track: (tree) => new CrossingTracker(lines, tree),
  };
}

/** An exchange tests the entering edge against the boxes of the tree's edges. All crossings share one penalty weight. */
class CrossingTracker implements TermTracker {
  readonly objective = 0;
  violation = 0;
  readonly excess = new Float64Array(1);
  /** By slot: the edge or −1, its box, how many edges cross it, and 1 if the edge that was tested last does. */
  private readonly edge: Int32Array;
  private readonly boxes: Float64Array;
  private readonly crossed: Int32Array;
  private readonly isHit: Uint8Array;

  constructor(
    private readonly lines: EdgeLines,
    private readonly tree: LinkedTree,
  ) {
    const { length } = tree.parent;
    this.edge = new Int32Array(length);
    this.boxes = new Float64Array(4 * length);
    this.crossed = new Int32Array(length);
    this.isHit = new Uint8Array(length);
  }

  reset(_: RootedTree): void {
    const { parentSlot, parentEdge } = this.tree;
    // An empty slot's box meets none.
    this.boxes.fill(Number.NaN);
    this.crossed.fill(0);
    this.violation = 0;
    for (let v = 0; v < parentSlot.length; v++) if (parentSlot[v] >= 0) this.enter(parentEdge[v], parentSlot[v]);
    this.excess[0] = this.violation;
  }

  price({ entering, length, slots }: Cycle, weights: Float64Array, change: Float64Array): number {
    const hits = this.test(entering);
    for (let j = 0; j < length; j++) change[j] += weights[0] * (hits - this.isHit[slots[j]] - this.crossed[slots[j]]);
    return length + this.edge.length;
  }

  exchange({ entering, slots }: Cycle, position: number): void {
    const slot = slots[position];
    this.boxes[4 * slot] = Number.NaN;
    if (this.crossed[slot] > 0) this.count(this.edge[slot], -1);
    this.enter(entering, slot);
    this.excess[0] = this.violation;
  }

  private enter(edge: number, slot: number): void {
    this.crossed[slot] = this.count(edge, 1);
    this.edge[slot] = edge;
    this.lines.frame(edge, this.boxes, 4 * slot);
  }

  /** Adds or removes the edge's crossings, and returns how many they are. */
  private count(edge: number, sign: number): number {
    const { crossed, isHit } = this;
    const hits = this.test(edge);
    if (hits > 0) for (let slot = 0; slot < isHit.length; slot++) crossed[slot] += sign * isHit[slot];
    this.violation += sign * hits;
    return hits;
  }

  private test(edge: number): number {
    const { lines, boxes, isHit } = this;
    let hits = 0;
    lines.frame(edge);
    for (let slot = 0; slot < isHit.length; slot++) {
      isHit[slot] = lines.meets(boxes, 4 * slot) && lines.cross(edge, this.edge[slot]) ? 1 : 0;
      hits += isHit[slot];
    }
    return hits;
  }
}
