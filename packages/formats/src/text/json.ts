import { InputError } from "@tree-admm/core";
import { checkLimit, LIMITS } from "../limits.js";
import { locate, quoted } from "./messages.js";

const QUOTE = 0x22;
const COMMA = 0x2c;
const COLON = 0x3a;
const BACKSLASH = 0x5c;
const opens = (code: number): boolean => code === 0x5b || code === 0x7b;
const closes = (code: number): boolean => code === 0x5d || code === 0x7d;

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

function placeAt(text: string, offset: number): string {
  const { line, column } = locate(text, offset);
  return `line ${line}, column ${column}`;
}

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
  let stringEnd = 0;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code === QUOTE) {
      stringStart = i + 1;
      for (i++; i < text.length && text.charCodeAt(i) !== QUOTE; i++) if (text.charCodeAt(i) === BACKSLASH) i++;
      stringEnd = i;
    } else if (code === COLON) {
      outline.keys++;
      if (depth === 1 && outline.topKeys.size < 100) outline.topKeys.add(text.slice(stringStart, stringEnd));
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

const SYNTAX_FAULTS: Readonly<Record<string, string>> = {
  PropertyNameExpected: "expected a key in double quotes",
  ValueExpected: "expected a value",
  ColonExpected: "expected a colon",
  CommaExpected: "expected a comma",
  CloseBraceExpected: "expected }",
  CloseBracketExpected: "expected ]",
  EndOfFileExpected: "expected the end of the file",
  InvalidCommentToken: "JSON has no comments",
  UnexpectedEndOfString: "the closing quote is missing",
  InvalidEscapeCharacter: "a backslash in text must be doubled",
};

/** Throws the first syntax fault or repeated key. The built-in parser is faster, but names neither. */
async function diagnose(text: string): Promise<never> {
  const { visit, printParseErrorCode } = await import("jsonc-parser");
  const openObjects: Set<string>[] = [];
  visit(
    text,
    {
      onObjectBegin: () => void openObjects.push(new Set()),
      onObjectEnd: () => void openObjects.pop(),
      onObjectProperty(key, offset) {
        const keys = openObjects[openObjects.length - 1];
        if (keys.has(key)) throw new InputError(`the key ${quoted(key)} is given twice`, placeAt(text, offset));
        keys.add(key);
      },
      onError(code, offset, length) {
        const cause = SYNTAX_FAULTS[printParseErrorCode(code)] ?? "expected a value, a key or a bracket";
        const found = length === 0 ? "the end of the file" : quoted(text.slice(offset, offset + length));
        throw new InputError(`invalid JSON at ${found}: ${cause}`, placeAt(text, offset));
      },
    },
    { disallowComments: true },
  );
  throw new InputError("invalid JSON");
}

/** Strict JSON. A syntax fault or a repeated key is an error that names its line and column. */
export async function parseJson(text: string): Promise<unknown> {
  const { keys, records, values, tooDeepAt } = outlineJson(text);
  if (tooDeepAt >= 0) checkLimit("nesting", LIMITS.nesting + 1, placeAt(text, tooDeepAt));
  checkLimit("records", records);
  checkLimit("values", values);
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    return diagnose(text);
  }
  return countKeptKeys(value) === keys ? value : diagnose(text);
}

/** Refuses a numeric id so large that parsing may have rounded it into another. */
export function checkExactId(id: unknown, place: () => string): void {
  if (typeof id !== "number" || Math.abs(id) <= Number.MAX_SAFE_INTEGER) return;
  throw new InputError("a number this large loses digits; put the id in quotes", place());
}
