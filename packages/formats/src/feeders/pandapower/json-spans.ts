import { stringEnd } from "../../text/json-fault.js";
import type { Edit, Span } from "../edits.js";

/** Python writes NaN and Infinity, which JSON lacks. They become "", a missing value, and every offset stays. */
export function withoutNonFinite(text: string): string {
  if (!/NaN|Infinity/.test(text)) return text;
  const next = /"|NaN|-?Infinity/g;
  let done = 0;
  let cleaned = "";
  for (let found = next.exec(text); found; found = next.exec(text)) {
    if (found[0] === '"') next.lastIndex = stringEnd(text, found.index) + 1;
    else {
      cleaned += text.slice(done, found.index) + '""'.padEnd(found[0].length);
      done = next.lastIndex;
    }
  }
  return cleaned + text.slice(done);
}

/** The members of the valid JSON object or list that `text` holds, by key or by position. */
function members(text: string): Map<string | number, Span> {
  const found = new Map<string | number, Span>();
  let key: string | undefined;
  let depth = 0;
  let start = 0;
  for (let at = 0; at < text.length; at++) {
    const mark = text[at];
    if (mark === '"') at = stringEnd(text, at);
    else if (mark === "{" || mark === "[") start = ++depth === 1 ? at + 1 : start;
    else if (depth === 1 && mark === ":") {
      key = JSON.parse(text.slice(start, at));
      start = at + 1;
    } else if (mark === "," ? depth === 1 : (mark === "}" || mark === "]") && --depth === 0) {
      const member = text.slice(start, at);
      found.set(key ?? found.size, { start: at - member.trimStart().length, end: start + member.trimEnd().length });
      start = at + 1;
    }
  }
  return found;
}

/** For each offset in a JSON string's content, and its end, the offset in the string as written. */
function writtenOffsets(written: string): number[] {
  const offsets: number[] = [];
  for (let at = 1; at < written.length; at += written[at] !== "\\" ? 1 : written[at + 1] === "u" ? 6 : 2) {
    offsets.push(at);
  }
  return offsets;
}

export interface JsonEdit {
  /** Keys and positions. The path goes on inside a string that itself holds JSON. */
  readonly path: readonly (string | number)[];
  readonly value: boolean;
}

/** The edits that change these values, which must exist, and not a character more. */
export function locateChanges(text: string, changes: readonly JsonEdit[], depth = 0): Edit[] {
  if (changes.length === 0) return [];
  if (changes[0].path.length === depth) return [{ start: 0, end: text.length, text: String(changes[0].value) }];
  if (text.startsWith('"')) {
    const offsets = writtenOffsets(text);
    const inner = locateChanges(JSON.parse(text), changes, depth);
    return inner.map((edit) => ({ ...edit, start: offsets[edit.start], end: offsets[edit.end] }));
  }
  const groups = new Map<string | number, JsonEdit[]>();
  for (const change of changes) {
    const group = groups.get(change.path[depth]) ?? [];
    groups.set(change.path[depth], group);
    group.push(change);
  }
  return [...members(text)].flatMap(([key, { start, end }]) => {
    const inner = locateChanges(text.slice(start, end), groups.get(key) ?? [], depth + 1);
    return inner.map((edit) => ({ ...edit, start: start + edit.start, end: start + edit.end }));
  });
}
