import type { Model } from "../contracts/model.js";
import { InputError } from "../errors.js";
import { EdgeList } from "../graph/edge-list.js";
import { edgeLabel, type Graph, nodeId } from "../graph/graph.js";
import type { NodeId } from "../graph/node-index.js";
import { lastPlaces, optimalityTolerance, relativeGap } from "./tolerance.js";

/** `optimal` and `infeasible` are proven; `unknown` means that nothing feasible was found. */
export type Status = "optimal" | "feasible" | "infeasible" | "unknown";

/** The termination reason. */
export type Stop =
  | "gap"
  | "converged"
  | "iterations"
  | "restarts"
  | "time-limit"
  | "interrupted"
  | "infeasible"
  | "agent-lost"
  | "storage-failed"
  | "evaluated";

export interface ResultEdge {
  /** The edge's place in the input, counted from 1. */
  readonly row: number;
  readonly from: NodeId;
  readonly to: NodeId;
}

/** How the last restart's loop ended. */
export interface LoopReport {
  readonly restarts: number;
  readonly rho: number;
  readonly residual: number;
  readonly lastIterateFeasible: boolean;
  readonly lastIterateObjective: number | null;
}

export interface DistributedReport {
  readonly agents: number;
  readonly rounds: number;
  readonly messages: number;
  readonly bytes: number;
  readonly disagreement: number;
  readonly [figure: string]: unknown;
}

export interface Result {
  readonly formatVersion: 1;
  readonly model: string;
  readonly status: Status;
  readonly stop: Stop;
  /** Why nothing is feasible, or what else the user should know about the stop. */
  readonly reason?: string;
  readonly objective: number | null;
  readonly bound: number | null;
  /** (objective − bound) / |objective|, and 0 when the status is `optimal`. */
  readonly gap: number | null;
  /** With the status `unknown`, the least violating tree found, if any. */
  readonly edges: readonly ResultEdge[];
  readonly violations?: readonly string[];
  readonly iterations: number;
  readonly seconds: number;
  readonly admm?: LoopReport;
  readonly distributed?: DistributedReport;
  readonly details: Record<string, unknown>;
}

/** A finished run's tree, bound and counters, from which `buildResult` makes the result. */
export interface Outcome extends Pick<Result, "stop" | "reason" | "iterations" | "seconds" | "admm" | "distributed"> {
  readonly tree: EdgeList | null;
  /** −∞ when there is none. */
  readonly bound: number;
}

const finite = (value: number): number | null => (Number.isFinite(value) ? value : null);

/** A result whose status and objective come from the model's exact evaluation of the tree. */
export function buildResult(model: Model, outcome: Outcome): Result {
  const { stop, reason, iterations, seconds, admm, distributed } = outcome;
  const tree = outcome.tree && stop !== "infeasible" ? EdgeList.of(outcome.tree.sorted()) : null;
  const { objective, violation } = tree ? model.evaluate(tree) : { objective: Infinity, violation: Infinity };
  const { details, violations } = tree ? model.explain(tree) : { details: {}, violations: [] };
  const feasible = violation === 0 && Number.isFinite(objective);
  const gap = feasible ? relativeGap(objective, outcome.bound) : Infinity;
  const optimal = feasible && objective - outcome.bound <= optimalityTolerance(objective, model.gapTolerance);
  const bound = feasible && objective - outcome.bound <= lastPlaces(objective) ? objective : outcome.bound;
  return {
    formatVersion: 1,
    model: model.name,
    status: optimal ? "optimal" : feasible ? "feasible" : stop === "infeasible" ? "infeasible" : "unknown",
    stop,
    ...(reason !== undefined && { reason }),
    objective: feasible || stop === "evaluated" ? finite(objective) : null,
    bound: stop === "infeasible" ? null : finite(bound),
    gap: optimal ? 0 : finite(gap),
    edges: tree ? resultEdges(model.graph, tree) : [],
    ...(violations.length > 0 && { violations }),
    iterations,
    seconds,
    ...(admm && { admm }),
    ...(distributed && { distributed }),
    details,
  };
}

/** The result of a run that ended before its search began. */
export function emptyResult(name: string, ending: Pick<Outcome, "stop" | "reason" | "seconds">): Result {
  // Without a tree only the model's name is read.
  return buildResult({ name } as Model, { ...ending, tree: null, bound: -Infinity, iterations: 0 });
}

export function resultEdges(graph: Graph, tree: EdgeList): ResultEdge[] {
  return Array.from(tree.sorted(), (edge) => ({
    row: edge + 1,
    from: nodeId(graph, graph.tail[edge]),
    to: nodeId(graph, graph.head[edge]),
  }));
}

/** The edges of a saved result, which must belong to this graph. */
export function treeOfResult(graph: Graph, edges: readonly ResultEdge[]): EdgeList {
  const rows = new Set<number>();
  edges.forEach(({ row, from, to }, position) => {
    const place = `edges[${position}]`;
    if (!Number.isInteger(row) || row < 1 || row > graph.edgeCount) {
      throw new InputError(`the instance has no edge in row ${row}`, place);
    }
    if (rows.has(row)) throw new InputError(`row ${row} is listed twice`, place);
    rows.add(row);
    const tail = String(nodeId(graph, graph.tail[row - 1]));
    const head = String(nodeId(graph, graph.head[row - 1]));
    if (tail === String(from) && head === String(to)) return;
    if (!graph.directed && tail === String(to) && head === String(from)) return;
    const saved = `${JSON.stringify(from)} to ${JSON.stringify(to)}`;
    throw new InputError(`the result has ${saved} where the instance has ${edgeLabel(graph, row - 1)}`, place);
  });
  return EdgeList.of(Array.from(rows, (row) => row - 1));
}
