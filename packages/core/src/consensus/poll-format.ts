import type { Evaluation } from "../contracts/model.js";
import type { Stop } from "../result.js";
import type { ByteReader, ByteWriter } from "./bytes.js";

/** A tree with the evaluation that all agents have summed up. */
export interface JudgedTree extends Evaluation {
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
  /** 1 asks for the next restart's census in place of the survey. */
  "census",
  /** The agent that is to send its projected tree. */
  "proposer",
  /** The same for as long as the same trees are on trial. */
  "trial",
  /** For reports: the iterations of all restarts, and the last means over the agents. */
  "iterations",
  "residual",
  "primalResidual",
  "disagreement",
] as const;

/** What the root sends down the tree of links. With a `stop` it is the verdict, which ends the run. */
export interface Query extends Readonly<Record<(typeof QUERY_NUMBERS)[number], number>> {
  readonly stop: Stop | null;
  /** The sum of the census, when some agent has yet to begin the epoch. */
  readonly begin: Float64Array | null;
  readonly trees: readonly Int32Array[];
  readonly best: JudgedTree | null;
}

/** The places in `Reply.figures`. The last four count agents. */
export const FIGURE = { residual: 0, primalResidual: 1, disagreement: 2, busy: 3, behind: 4, late: 5, interrupted: 6 };

/** What comes back up: sums over an agent and all below it. */
export interface Reply {
  readonly id: number;
  readonly figures: Float64Array;
  /** The objective and the violation of each tree on trial. */
  readonly parts: Float64Array;
  /** The census, or what the repair needs. */
  readonly survey: Float64Array;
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

export function writeReply(out: ByteWriter, { id, figures, parts, survey, proposals }: Reply): void {
  out.count(id);
  for (const values of [figures, parts, survey]) out.sparse(values);
  writeTrees(out, proposals);
}

export function readReply(input: ByteReader, edgeCount: number): Reply {
  return {
    id: input.count(),
    figures: input.sparse(),
    parts: input.sparse(),
    survey: input.sparse(),
    proposals: readTrees(input, edgeCount),
  };
}
