import { InputError } from "@tree-admm/core";

/** JSON where it is JSON, else text. What opens like a list, an object or a string must be one. */
function parseValue(text: string, key: string, flag: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    if (/^(?:[[{"]|$)/.test(text))
      throw new InputError(`${key} must be JSON or plain text, not ${JSON.stringify(text)}`, flag);
    return text;
  }
}

/** Splits at the commas that stand outside of brackets and quotes. */
function splitPairs(text: string): string[] {
  const pairs = [""];
  let depth = 0;
  for (const [token] of text.matchAll(/"(?:[^"\\]|\\.)*"|./gs)) {
    if (token === "[" || token === "{") depth++;
    if (token === "]" || token === "}") depth--;
    if (token === "," && depth === 0) pairs.push("");
    else pairs[pairs.length - 1] += token;
  }
  return pairs;
}

/** Reads `name` or `name:key=value,key=value` as an entry of `terms` or `within`. */
export function parseNamedPart(text: string, flag: string): Record<string, unknown> {
  const [, name, pairs] = /^([^=]+):([^:]*=.*)$/s.exec(text) ?? [];
  if (name === undefined) return { name: text };
  const part = new Map<string, unknown>([["name", name]]);
  for (const pair of splitPairs(pairs)) {
    const [, key, value] = /^\s*(\w+)=(.*)$/s.exec(pair) ?? [];
    if (key === undefined)
      throw new InputError(`expected key=value, not ${JSON.stringify(pair)}; write a list as [1,2] or ["a","b"]`, flag);
    if (part.has(key)) throw new InputError(`${key} is given twice`, flag);
    part.set(key, parseValue(value, key, flag));
  }
  return Object.fromEntries(part);
}
