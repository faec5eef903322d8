import type { MixedIntegerProgram } from "@tree-admm/core";

export const OBJECTIVE = "objective";

/** Names that an LP or MPS reader takes for a number, an exponent or a keyword. */
const MISLEADING =
  /^(?:\d|inf|nan|e(?:\d|e|$)|(?:m(?:in|ax)(?:imi[sz]e|imum)?|st|subject|such|to|that|bounds?|free|bin|binary|binaries|gen|generals?|integers?|semis?|sos\d?|end|name|objsense|rows|columns|rhs|ranges?|endata)$)/i;

/** Hands out distinct names of letters, digits and underscores, so that a user's text cannot become syntax. */
export class NamePool {
  private readonly taken = new Set([OBJECTIVE]);

  take(wanted: string): string {
    const plain = wanted.replace(/\W/g, "_").slice(0, 200);
    const base = MISLEADING.test(plain) ? `_${plain}` : plain;
    let name = base;
    for (let suffix = this.taken.size; this.taken.has(name); suffix++) name = `${base}_${suffix}`;
    this.taken.add(name);
    return name;
  }
}

export function programNames(
  program: MixedIntegerProgram,
  pool = new NamePool(),
): Record<"columns" | "rows", string[]> {
  const names = (length: number, prefix: string, given?: readonly string[]): string[] =>
    Array.from({ length }, (_, i) => pool.take(given?.[i] || `${prefix}${i + 1}`));
  const { columns, rows } = program.constraints;
  return { columns: names(columns, "x", program.columnNames), rows: names(rows, "r", program.rowNames) };
}

/** Joins lines into pieces of about 64 kB, since a whole program may be longer than a string can be. */
export function* inChunks(lines: Iterable<string>): Generator<string> {
  let chunk = "";
  for (const line of lines) {
    chunk += `${line}\n`;
    if (chunk.length < 65_536) continue;
    yield chunk;
    chunk = "";
  }
  yield chunk;
}
