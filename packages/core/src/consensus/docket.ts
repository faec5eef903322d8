import { hashBytes } from "./bytes.js";
import type { JudgedTree } from "./poll-format.js";

const TREES_PER_TRIAL = 32;
/** Sums that change by less than this share between two polls have settled. */
const SETTLED = 1e-7;
/** A tree whose sums still change after this many polls is given up. */
const MOST_POLLS = 40;

/** The trees that wait for their evaluation, those on trial, and the best so far. */
export class Docket {
  readonly status = {
    waiting: [] as Int32Array[],
    onTrial: [] as Int32Array[],
    /** The hashes of all trees that were added. */
    seen: new Set<number>(),
    lastParts: new Float64Array(0) as Float64Array,
    polls: 0,
    best: null as JudgedTree | null,
  };

  get idle(): boolean {
    return this.status.waiting.length + this.status.onTrial.length === 0;
  }

  /** Takes a tree's edges in rising order. When too many wait, the oldest gives way. */
  add(tree: Int32Array): void {
    const { waiting, seen } = this.status;
    if (seen.has(hashBytes(tree))) return;
    seen.add(hashBytes(tree));
    if (waiting.push(tree) > TREES_PER_TRIAL) seen.delete(hashBytes(waiting.splice(0, 1)[0]));
  }

  /** The trees for the next poll. */
  call(): readonly Int32Array[] {
    const { status } = this;
    if (status.onTrial.length === 0) Object.assign(status, { onTrial: status.waiting, waiting: [], polls: 0 });
    return status.onTrial;
  }

  /** Takes the summed objective and violation of each tree on trial. */
  judge(parts: Float64Array, settling: boolean): void {
    const { status } = this;
    const { lastParts, onTrial } = status;
    const still = (i: number): boolean => Math.abs(parts[i] - lastParts[i]) <= SETTLED * Math.abs(parts[i]);
    const finite = (tree: number): boolean => Number.isFinite(parts[2 * tree] + parts[2 * tree + 1]);
    const settled = (tree: number): boolean =>
      !settling || (status.polls > 1 && still(2 * tree) && still(2 * tree + 1));
    status.lastParts = parts;
    status.polls++;
    if (status.polls < MOST_POLLS && onTrial.some((_, tree) => finite(tree) && !settled(tree))) return;
    for (const [tree, edges] of onTrial.entries()) {
      if (!finite(tree) || !settled(tree)) continue;
      const judged = { edges, objective: parts[2 * tree], violation: parts[2 * tree + 1] };
      if (!status.best || compareTrees(judged, status.best) < 0) status.best = judged;
    }
    status.onTrial = [];
  }
}

/** The less violating first, and among equals the cheaper. */
export function compareTrees(a: Omit<JudgedTree, "edges">, b: Omit<JudgedTree, "edges">): number {
  return a.violation - b.violation || a.objective - b.objective;
}
