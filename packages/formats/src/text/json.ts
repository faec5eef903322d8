import { InputError } from "@tree-admm/core";
import { checkLimit, LIMITS } from "../limits.js";
import { placeInJson, stringEnd, throwJsonFault } from "./json-fault.js";

const QUOTE = 0x22;
const COMMA = 0x2c;
const COLON = 0x3a;
const opens = (code: number): boolean => code === 0x5b || code === 0x7b;
const closes = (code: number): boolean => code === 0x5d || code === 0x7d;

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

interface Outline {
  /** The keys of the outermost object, as written. */
  readonly topKeys: Set<string>;
  keys: number;
  records: number;
  values: number;
  /** Where the nesting passes its limit, which ends the survey; else −1. */
  tooDeepAt: number;
}

/** Surveys JSON text without building anything. Never throws. */
export function outlineJson(text: string): Outline {
  const outline = { topKeys: new Set<string>(), keys: 0, records: 0, values: 0, tooDeepAt: -1 };
  let depth = 0;
  let stringStart = 0;
  let stringStop = 0;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code === QUOTE) {
      stringStart = i + 1;
      i = stringEnd(text, i);
      stringStop = i;
    } else if (code === COLON) {
      outline.keys++;
      if (depth === 1 && outline.topKeys.size < 100) outline.topKeys.add(text.slice(stringStart, stringStop));
    } else if (code === COMMA) outline.values++;
    else if (closes(code)) depth = Math.max(depth - 1, 0);
    else if (opens(code)) {
      outline.records++;
      if (++depth > LIMITS.nesting) return { ...outline, tooDeepAt: i };
    }
  }
  return outline;
}

function countKeptKeys(value: unknown): number {
  let keys = 0;
  if (Array.isArray(value)) for (const item of value) keys += countKeptKeys(item);
  else if (isRecord(value)) for (const key in value) keys += 1 + countKeptKeys(value[key]);
  return keys;
}

/** Strict JSON. A syntax fault or a repeated key is an error that names its line and column. */
export async function parseJson(text: string): Promise<unknown> {
  const { keys, records, values, tooDeepAt } = outlineJson(text);
  if (tooDeepAt >= 0) checkLimit("nesting", LIMITS.nesting + 1, placeInJson(text, tooDeepAt));
  checkLimit("records", records);
  checkLimit("values", values);
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    return throwJsonFault(text);
  }
  return countKeptKeys(value) === keys ? value : throwJsonFault(text);
}

/** Refuses a numeric id so large that parsing may have rounded it into another. */
export function checkExactId(id: unknown, place: () => string): void {
  if (typeof id !== "number" || Math.abs(id) <= Number.MAX_SAFE_INTEGER) return;
  throw new InputError("a number this large loses digits; put the id in quotes", place());
}
