import type { ReadOptions } from "@tree-admm/core";
import { quoted } from "../text/messages.js";
import { plainSpelling } from "./whole-ids.js";

/** An id without what the eye passes over: letter case and width, spaces, control characters, a last full stop, a ".0". */
export const folded = (id: string): string =>
  plainSpelling(id)
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s\p{Cc}\p{Cf}]|\.$/gu, "");

/** Where nodes come into being by being mentioned, warns if two of them may be one, typed in two ways. */
export function warnOfSimilarIds(ids: Iterable<string>, { warn }: ReadOptions): void {
  const spellings = new Map<string, string>();
  for (const id of warn ? ids : []) {
    const key = folded(id);
    const other = spellings.get(key) ?? id;
    spellings.set(key, id);
    if (other === id) continue;
    warn?.(`${quoted(other)} and ${quoted(id)} look alike, but count as two nodes`);
    return;
  }
}
