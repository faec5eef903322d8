import { adjacency, Random, runToEnd } from "@tree-admm/core";
import { DualAscent, smallestFirst } from "../../shared/dual-ascent.js";
import type { RowEntry } from "../../shared/milp/named-program.js";
import type { OptionalNodes } from "../optional/nodes.js";
import type { TreeProgram } from "./formulate.js";

/** Bounds the entries of the cuts. */
const MOST_STEPS = 2e6;

/**
 * Rows that a tree on some of the nodes keeps anyway, without which the program's relaxation is far too low: an edge
 * needs both its ends, and an arc enters each of the sets that one dual ascent meets.
 */
export function addReach(tree: TreeProgram, { required }: OptionalNodes): void {
  const { program, problem, leftOut } = tree;
  const { graph, costs } = problem;
  tree.edges.forEach((e, column) => {
    for (const v of new Set([graph.tail[e], graph.head[e]])) {
      if (leftOut[v] < 0) continue;
      program.row(`end_${e + 1}_${v + 1}`, -Infinity, 1, [
        [column, 1],
        [leftOut[v], 1],
      ]);
    }
  });
  const arcs = tree.oriented();
  const isSource = new Set(tree.sources);
  const [root] = tree.sources;
  if (root === undefined) return;
  const tail = Int32Array.from(arcs, ({ from }) => (isSource.has(from) ? root : from));
  const head = Int32Array.from(arcs, ({ to }) => to);
  const directed = { nodeCount: graph.nodeCount, edgeCount: arcs.length, tail, head, directed: true };
  const terminals = Int32Array.from(required.keys()).filter((v) => required[v] && !isSource.has(v));
  let count = 0;
  const addCut = (cut: Int32Array, size: number): void => {
    const entering = Array.from(cut.subarray(0, size), (a): RowEntry => [arcs[a].arc, 1]);
    program.row(`cut_${++count}`, 1, Infinity, entering);
  };
  const weights = Float64Array.from(arcs, ({ edge }) => Math.max(0, costs[edge]));
  const reach = { graph: directed, entering: adjacency(directed, "in"), root, terminals };
  runToEnd(new DualAscent(reach, weights, addCut).ascend(smallestFirst(new Random(1)), MOST_STEPS));
}
