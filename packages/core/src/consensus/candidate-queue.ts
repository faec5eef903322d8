import { compareEvaluations } from "../search/compare.js";
import { hashBytes } from "./bytes.js";
import type { EvaluatedTree } from "./control-messages.js";

export const BATCH_SIZE = 32;
/** Sums that change by less than this share between two queries have converged. */
const TOLERANCE = 1e-7;
/** A tree whose sums still change after this many queries is given up. */
const MOST_QUERIES = 40;

/** The trees that wait for their evaluation, the batch being evaluated, and the best so far. */
export class CandidateQueue {
  readonly status = {
    waiting: [] as Int32Array[],
    batch: [] as Int32Array[],
    /** The hashes of all trees that were added. */
    seen: new Set<number>(),
    lastParts: new Float64Array(0) as Float64Array,
    queries: 0,
    best: null as EvaluatedTree | null,
  };

  get idle(): boolean {
    return this.status.waiting.length + this.status.batch.length === 0;
  }

  /** Takes a tree's edges in rising order. When too many wait, the oldest gives way. */
  add(tree: Int32Array): void {
    const { waiting, seen } = this.status;
    if (seen.has(hashBytes(tree))) return;
    seen.add(hashBytes(tree));
    if (waiting.push(tree) > BATCH_SIZE) seen.delete(hashBytes(waiting.splice(0, 1)[0]));
  }

  /** The trees for the next query. */
  nextBatch(): readonly Int32Array[] {
    const { status } = this;
    if (status.batch.length === 0) Object.assign(status, { batch: status.waiting, waiting: [], queries: 0 });
    return status.batch;
  }

  /** Takes the summed objective and violation of each tree of the batch. Returns the trees once all are evaluated. */
  record(parts: Float64Array, iterative: boolean): EvaluatedTree[] {
    const { status } = this;
    const { lastParts, batch } = status;
    const still = (i: number): boolean => Math.abs(parts[i] - lastParts[i]) <= TOLERANCE * Math.abs(parts[i]);
    const finite = (tree: number): boolean => Number.isFinite(parts[2 * tree] + parts[2 * tree + 1]);
    const converged = (tree: number): boolean =>
      !iterative || (status.queries > 1 && still(2 * tree) && still(2 * tree + 1));
    status.lastParts = parts;
    status.queries++;
    if (status.queries < MOST_QUERIES && batch.some((_, tree) => finite(tree) && !converged(tree))) return [];
    const evaluated = batch
      .map((edges, tree) => ({ edges, objective: parts[2 * tree], violation: parts[2 * tree + 1] }))
      .filter((_, tree) => finite(tree) && converged(tree));
    for (const tree of evaluated) if (!status.best || compareEvaluations(tree, status.best) < 0) status.best = tree;
    status.batch = [];
    return evaluated;
  }
}
