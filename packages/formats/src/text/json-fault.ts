import { InputError } from "@tree-admm/core";
import { locate, quoted } from "./messages.js";

const LITERAL = /^(?:-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?|true|false|null)$/;

export function placeInJson(text: string, offset: number): string {
  const { line, column } = locate(text, offset);
  return `line ${line}, column ${column}`;
}

/** The offset of the quote that closes the string which opens at `start`; past the text if there is none. */
export function stringEnd(text: string, start: number): number {
  let i = start + 1;
  for (; i < text.length && text.charCodeAt(i) !== 0x22; i++) if (text.charCodeAt(i) === 0x5c) i++;
  return i;
}

/** Walks JSON only to find its first fault, since the built-in parser names no line and drops repeated keys. */
class FaultFinder {
  private readonly pattern = /["{}[\],:]|[^ \t\n\r"{}[\],:]+/g;
  private token = "";
  private offset = 0;

  constructor(private readonly text: string) {}

  private fail(problem: string): never {
    throw new InputError(problem, placeInJson(this.text, this.offset));
  }

  private expected(what: string): never {
    if (/^(?:\/[/*]|#)/.test(this.token)) this.fail("JSON has no comments");
    return this.fail(`expected ${what} in JSON, not ${this.token === "" ? "the end of the file" : quoted(this.token)}`);
  }

  private advance(): string {
    const { pattern, text } = this;
    const match = pattern.exec(text);
    this.offset = match?.index ?? text.length;
    if (match?.[0] === '"') pattern.lastIndex = stringEnd(text, this.offset) + 1;
    this.token = match ? text.slice(this.offset, pattern.lastIndex) : "";
    return this.token;
  }

  private string(): string {
    try {
      return JSON.parse(this.token);
    } catch {
      const unclosed = /[\r\n]|[^"]$|^"$/.test(this.token);
      return this.fail(unclosed ? "the closing quote is missing" : "text with a stray backslash or control character");
    }
  }

  private members(close: string, member: () => void): void {
    if (this.advance() === close) return;
    for (member(); this.advance() !== close; member()) {
      if (this.token !== ",") this.expected(`a comma or ${close}`);
      if (this.advance() === close) this.fail(`JSON takes no comma before ${close}`);
    }
  }

  private object(): void {
    const keys = new Set<string>();
    this.members("}", () => {
      const key = this.token[0] === '"' ? this.string() : this.expected("a key in double quotes");
      if (keys.has(key)) this.fail(`the key ${quoted(key)} is given twice`);
      keys.add(key);
      if (this.advance() !== ":") this.expected("a colon");
      this.advance();
      this.value();
    });
  }

  private value(): void {
    if (this.token === "{") this.object();
    else if (this.token === "[") this.members("]", () => this.value());
    else if (this.token[0] === '"') this.string();
    else if (!LITERAL.test(this.token)) this.expected("a value");
  }

  find(): never {
    this.advance();
    this.value();
    this.advance();
    return this.expected("the end of the file");
  }
}

/** Throws the first syntax fault or repeated key of text that is known to have one. */
export const throwJsonFault = (text: string): never => new FaultFinder(text).find();
