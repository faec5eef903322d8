import { InputError } from "@tree-admm/core";
import { checkLimit, LIMITS } from "../limits.js";
import { locate, quoted } from "./messages.js";

const [QUOTE, BACKSLASH, COLON, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Array.from('"\\:[]{}', (mark) =>
  mark.charCodeAt(0),
);

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

function placeAt(text: string, offset: number): string {
  const { line, column } = locate(text, offset);
  return `line ${line}, column ${column}`;
}

/** Counts the keys as written, and refuses deep nesting before anything is built. */
function countWrittenKeys(text: string): number {
  let keys = 0;
  let depth = 0;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code === QUOTE) {
      for (i++; i < text.length && text.charCodeAt(i) !== QUOTE; i++) if (text.charCodeAt(i) === BACKSLASH) i++;
    } else if (code === COLON) keys++;
    else if (code === CLOSE_LIST || code === CLOSE_OBJECT) depth = Math.max(depth - 1, 0);
    else if ((code === OPEN_LIST || code === OPEN_OBJECT) && ++depth > LIMITS.nesting) {
      checkLimit("nesting", depth, placeAt(text, i));
    }
  }
  return keys;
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
  const writtenKeys = countWrittenKeys(text);
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    return diagnose(text);
  }
  return countKeptKeys(value) === writtenKeys ? value : diagnose(text);
}
