import type { Evaluation } from "../contracts/model.js";
import type { Stop } from "../result/result.js";
import type { ByteReader, ByteWriter } from "./bytes.js";

/** A tree with the evaluation that all agents have summed up. */
export interface EvaluatedTree extends Evaluation {
  readonly edges: Int32Array;
}

const QUERY_NUMBERS = [
  /** Tells queries apart, also those that a root issues before and after it is restored. */
  "id",
  /** The round in which every agent acts on it. */
  "at",
  /** The restart that runs, counted from 1, and the iterations that are left for it and later ones. */
  "epoch",
  "allowance",
  /** How many iterations of the schedule to skip: some to meet a time limit, or all to end the restart. */
  "skipped",
  /** 1 asks for the next restart's `census` in place of the repair's input. */
  "initialization",
  /** The agent that is to send its projected tree. */
  "proposer",
  /** The same for as long as the same trees are being evaluated. */
  "evaluation",
  /** For reports: the iterations of all restarts, and the last means over the agents. */
  "iterations",
  "residual",
  "primalResidual",
  "disagreement",
] as const;

/** What the coordinator broadcasts down the spanning tree. With a `stop` it is the termination. */
export interface Query extends Readonly<Record<(typeof QUERY_NUMBERS)[number], number>> {
  readonly stop: Stop | null;
  /** The summed `census`, when some agent has yet to begin the restart. */
  readonly begin: Float64Array | null;
  readonly trees: readonly Int32Array[];
  readonly best: EvaluatedTree | null;
}

/** The places in `Reply.totals`. The last four count agents. */
export const TOTAL = {
  residual: 0,
  primalResidual: 1,
  disagreement: 2,
  busy: 3,
  behind: 4,
  outOfTime: 5,
  interrupted: 6,
};

/** What the convergecast returns: sums over an agent's subtree. */
export interface Reply {
  readonly id: number;
  readonly totals: Float64Array;
  /** The objective and the violation of each tree of the query. */
  readonly parts: Float64Array;
  /** The `census`, or the repair's input. */
  readonly vector: Float64Array;
  readonly proposals: Int32Array[];
}

const STOPS: readonly (Stop | null)[] = [null, "converged", "iterations", "restarts", "time-limit", "interrupted"];

function writeTrees(out: ByteWriter, trees: readonly Int32Array[]): void {
  out.count(trees.length);
  for (const tree of trees) out.rising(tree);
}

function readTrees(input: ByteReader, edgeCount: number): Int32Array[] {
  return Array.from({ length: input.count(input.view.byteLength) }, () => input.rising(edgeCount));
}

export function writeQuery(out: ByteWriter, query: Query): void {
  for (const key of QUERY_NUMBERS) out.real(query[key]);
  out.count(STOPS.indexOf(query.stop));
  out.count(query.begin ? 1 : 0);
  if (query.begin) out.sparse(query.begin);
  writeTrees(out, query.trees);
  out.count(query.best ? 1 : 0);
  if (!query.best) return;
  out.rising(query.best.edges);
  out.real(query.best.objective);
  out.real(query.best.violation);
}

export function readQuery(input: ByteReader, edgeCount: number): Query {
  const numbers = {} as Record<(typeof QUERY_NUMBERS)[number], number>;
  for (const key of QUERY_NUMBERS) numbers[key] = input.real();
  return Object.assign(numbers, {
    stop: STOPS[input.count(STOPS.length)],
    begin: input.count() ? input.sparse() : null,
    trees: readTrees(input, edgeCount),
    best: input.count() ? { edges: input.rising(edgeCount), objective: input.real(), violation: input.real() } : null,
  });
}

export function writeReply(out: ByteWriter, { id, totals, parts, vector, proposals }: Reply): void {
  out.count(id);
  for (const values of [totals, parts, vector]) out.sparse(values);
  writeTrees(out, proposals);
}

export function readReply(input: ByteReader, edgeCount: number): Reply {
  return {
    id: input.count(),
    totals: input.sparse(),
    parts: input.sparse(),
    vector: input.sparse(),
    proposals: readTrees(input, edgeCount),
  };
}
