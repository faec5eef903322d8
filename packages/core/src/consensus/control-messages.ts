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
  /** Which vector it asks for: one of `REQUEST`. */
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

/** The repair's input, the next restart's `census`, or what the fallback needs. */
export const REQUEST = { repair: 0, census: 1, disclosure: 2 };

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
  /** What the query asked for. */
  vector: Float64Array;
  readonly proposals: Int32Array[];
}

const STOPS: readonly (Stop | null)[] = [null, "converged", "iterations", "restarts", "time-limit", "interrupted"];

/** Added to the number of trees, to tell the list from one in a stored message of version 1, which has them whole. */
const AS_DIFFERENCES = 2 ** 20;

let scratch = new Int32Array(0);

/** Of two rising lists: the numbers that are in just one. */
function symmetricDifference(a: Int32Array, b: Int32Array): Int32Array {
  if (scratch.length < a.length + b.length) scratch = new Int32Array(a.length + b.length);
  let count = 0;
  for (let i = 0, j = 0; i < a.length || j < b.length; ) {
    if (j === b.length || (i < a.length && a[i] < b[j])) scratch[count++] = a[i++];
    else if (i === a.length || b[j] < a[i]) scratch[count++] = b[j++];
    else {
      i++;
      j++;
    }
  }
  return scratch.slice(0, count);
}

/** The trees of a batch are mostly neighbours, so each after the first goes as its difference from that. */
function writeTrees(out: ByteWriter, trees: readonly Int32Array[]): void {
  out.count(trees.length + (trees.length > 1 ? AS_DIFFERENCES : 0));
  for (const [i, tree] of trees.entries()) out.rising(i > 0 ? symmetricDifference(trees[0], tree) : tree);
}

function readTrees(input: ByteReader, edgeCount: number): Int32Array[] {
  const count = input.count(2 * AS_DIFFERENCES);
  const trees: Int32Array[] = [];
  for (let i = 0; i < count % AS_DIFFERENCES; i++) {
    const edges = input.rising(edgeCount);
    trees.push(i > 0 && count >= AS_DIFFERENCES ? symmetricDifference(trees[0], edges) : edges);
  }
  return trees;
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
