import { type Warn, warnOnce } from "../warn.js";

/** What other libraries call our options. */
const SYNONYMS: Readonly<Record<string, string>> = {
  min: "lower",
  lb: "lower",
  max: "upper",
  ub: "upper",
  timeout: "timeLimit",
  iterations: "maxIterations",
  solver: "backend",
  cost: "weight",
};

/** The fewest insertions, deletions, replacements and swaps of neighbours (optimal string alignment). */
function editDistance(a: string, b: string): number {
  const rows = Array.from({ length: a.length + 1 }, (_, i) => Array.from({ length: b.length + 1 }, (_, j) => i + j));
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      const swap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? rows[i - 2][j - 2] + 1 : Infinity;
      const replacement = rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]);
      rows[i][j] = Math.min(rows[i - 1][j] + 1, rows[i][j - 1] + 1, replacement, swap);
    }
  }
  return rows[a.length][b.length];
}

const letters = (key: string): string => key.toLowerCase().replace(/[-_]/g, "");

/** The known key that was probably meant: a synonym, or one within a slip of the hand for every four letters. */
function nearestKey(key: string, known: readonly string[]): string | undefined {
  if (known.includes(SYNONYMS[key])) return SYNONYMS[key];
  const distances = known.map((candidate) => editDistance(letters(key), letters(candidate)));
  const least = Math.min(...distances);
  return least <= key.length / 4 ? known[distances.indexOf(least)] : undefined;
}

export interface UnknownOptionsPolicy {
  /** The object may hold data of the caller's own, so only keys that look like a missing known one are named. */
  readonly open?: boolean;
  /** By default `warnOnce`. */
  readonly warn?: Warn;
}

/** Warns of each key that `taker` ignores, naming the nearest of those that it knows. */
export function warnOfUnknownOptions(
  taker: string,
  options: object,
  known: readonly string[],
  policy?: UnknownOptionsPolicy,
): void {
  for (const key in options) {
    if (known.includes(key) || Reflect.get(options, key) === undefined) continue;
    const nearest = nearestKey(key, known);
    if (policy?.open && (nearest === undefined || nearest in options)) continue;
    const advice = nearest === undefined ? `it takes ${known.join(", ")}` : `did you mean "${nearest}"?`;
    (policy?.warn ?? warnOnce)(`${taker} ignores the key ${JSON.stringify(key)}; ${advice}`);
  }
}
