/** A user's text within a message: in quotes, on one line, and short. */
export function quoted(text: string | number): string {
  const whole = String(text);
  return JSON.stringify(whole.length > 40 ? `${whole.slice(0, 40)}…` : whole);
}

/** The first few of many names. */
export function listed(names: readonly (string | number)[]): string {
  const shown = names.slice(0, 8).map(quoted).join(", ");
  return names.length > 8 ? `${shown} and ${names.length - 8} more` : shown;
}

/** The line and the column of an offset, both counted from 1. */
export function locate(text: string, offset: number): { line: number; column: number } {
  const lineBreak = /\r\n?|\n/g;
  let line = 1;
  let start = 0;
  while (lineBreak.test(text) && lineBreak.lastIndex <= offset) {
    line++;
    start = lineBreak.lastIndex;
  }
  return { line, column: offset - start + 1 };
}

export const lineAt = (text: string, offset: number): string => `line ${locate(text, offset).line}`;
