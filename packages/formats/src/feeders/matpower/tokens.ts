import { InputError } from "@tree-admm/core";
import { lineAt, quoted } from "../../text/messages.js";

type TokenKind = "number" | "name" | "string" | "mark" | "newline" | "end";

const BLANK = /[ \t\f\u00a0]+|[%#].*|\.\.\..*(?:\r\n?|\n)?/y;
const BLOCK_COMMENT_MARK = /^[ \t]*[%#]([{}])[ \t]*$/gm;
const PATTERNS: readonly (readonly [TokenKind, RegExp])[] = [
  ["number", /(?:\d+(?:\.(?![*/^]|\.\.)\d*)?|\.\d+)(?:[eEdD][+-]?\d+)?/y],
  ["newline", /\r\n?|\n/y],
  ["name", /[A-Za-z]\w*/y],
  ["string", /'[^'\r\n]*(?:''[^'\r\n]*){0,99}'|"[^"\r\n]*"/y],
  ["mark", /\.[*/^]|[\s\S]/y],
];

/** A cursor over the tokens of MATLAB source. */
export class Tokens {
  kind: TokenKind = "newline";
  text = "";
  start = 0;
  /** Where the token before this one ended. */
  previousEnd = 0;
  private readonly source: string;

  constructor(source: string) {
    this.source = source;
    this.advance();
  }

  /** Whether a blank comes before the token; within brackets that can begin a new cell. */
  get spacedBefore(): boolean {
    return this.start > this.previousEnd;
  }

  get spacedAfter(): boolean {
    return /\s/.test(this.source.charAt(this.start + this.text.length));
  }

  /** Moves on, and returns the text of the token that it leaves. */
  advance(): string {
    const left = this.text;
    this.previousEnd = this.start + left.length;
    this.start = this.skipBlanks(this.previousEnd);
    this.kind = "end";
    this.text = "";
    for (const [kind, pattern] of PATTERNS) {
      pattern.lastIndex = this.start;
      if (!pattern.test(this.source)) continue;
      this.kind = kind;
      this.text = this.source.slice(this.start, pattern.lastIndex);
      break;
    }
    return left;
  }

  is(kind: TokenKind): boolean {
    return this.kind === kind;
  }

  accept(text: string): boolean {
    if (this.text !== text) return false;
    this.advance();
    return true;
  }

  expect(text: string): void {
    if (!this.accept(text)) this.unexpected(quoted(text));
  }

  name(): string {
    return this.is("name") ? this.advance() : this.unexpected("a name");
  }

  unexpected(wanted: string): never {
    const found = this.is("end") ? "the end of the file" : this.is("newline") ? "the line's end" : quoted(this.text);
    this.fail(`expected ${wanted}, not ${found}`);
  }

  fail(problem: string, offset = this.start): never {
    throw new InputError(problem, lineAt(this.source, offset));
  }

  private skipBlanks(from: number): number {
    let at = this.is("newline") ? this.skipBlockComment(from) : from;
    for (BLANK.lastIndex = at; BLANK.test(this.source); ) at = BLANK.lastIndex;
    return at;
  }

  /** A block comment's marks stand alone on their lines, and nest. */
  private skipBlockComment(lineStart: number): number {
    const opening = /[ \t]*[%#]\{[ \t]*$/my;
    opening.lastIndex = lineStart;
    if (!opening.test(this.source)) return lineStart;
    let depth = 0;
    BLOCK_COMMENT_MARK.lastIndex = lineStart;
    do {
      const mark = BLOCK_COMMENT_MARK.exec(this.source) ?? this.fail("the block comment never ends", lineStart);
      depth += mark[1] === "{" ? 1 : -1;
    } while (depth > 0);
    return BLOCK_COMMENT_MARK.lastIndex;
  }
}
