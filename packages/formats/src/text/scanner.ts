import { InputError } from "@tree-admm/core";
import { lineAt, quoted } from "./messages.js";
import { parseDecimal } from "./numbers.js";

const isLineBreak = (code: number): boolean => code === 10 || code === 13;
// Control characters, such as the end-of-file mark of DOS, and the no-break space count as spaces.
const isSpace = (code: number): boolean => code <= 32 || code === 0xa0;

/** Reads words and numbers that spaces separate. Its errors name the line of the last word. */
export class Scanner {
  private offset = 0;
  private wordStart = 0;

  /** Each of the `marks`, such as a bracket, is a word of its own even without spaces around it. */
  constructor(
    private readonly text: string,
    private readonly marks = "",
  ) {}

  /** The offset of the last word. */
  get position(): number {
    return this.wordStart;
  }

  get place(): string {
    return lineAt(this.text, this.wordStart);
  }

  /** How many characters are left: a cap on what the rest can hold, whatever a header declares. */
  get remaining(): number {
    return this.text.length - this.offset;
  }

  fail(problem: string): never {
    throw new InputError(problem, this.place);
  }

  /** Moves to the next word, and says whether there is one. */
  more(): boolean {
    while (isSpace(this.text.charCodeAt(this.offset))) this.offset++;
    return this.offset < this.text.length;
  }

  /** The same within the present line. */
  moreOnLine(): boolean {
    for (; this.offset < this.text.length; this.offset++) {
      const code = this.text.charCodeAt(this.offset);
      if (isLineBreak(code)) return false;
      if (!isSpace(code)) return true;
    }
    return false;
  }

  /** Whether the next word begins with one of these characters. */
  at(characters: string): boolean {
    return this.more() && characters.includes(this.text[this.offset]);
  }

  private atMark(): boolean {
    return this.marks !== "" && this.marks.includes(this.text[this.offset]);
  }

  /** The next word, or "" at the end. */
  word(): string {
    const { text } = this;
    if (!this.more()) return "";
    this.wordStart = this.offset;
    if (this.atMark()) return text[this.offset++];
    while (this.offset < text.length && !isSpace(text.charCodeAt(this.offset)) && !this.atMark()) this.offset++;
    return text.slice(this.wordStart, this.offset);
  }

  /** What is left of the present line, trimmed. */
  restOfLine(): string {
    if (!this.moreOnLine()) return "";
    this.wordStart = this.offset;
    while (this.offset < this.text.length && !isLineBreak(this.text.charCodeAt(this.offset))) this.offset++;
    return this.text.slice(this.wordStart, this.offset).trim();
  }

  /** The next word as a number; `what` names it in an error. */
  number(what: string): number {
    const word = this.word();
    const value = parseDecimal(word);
    if (!Number.isNaN(value)) return value;
    if (word === "") this.fail(`the file ends where ${what} should follow`);
    const advice = /^[-+]?\d+,\d+$/.test(word) ? "; this format takes a decimal point and no commas" : "";
    return this.fail(`expected ${what}, not ${quoted(word)}${advice}`);
  }

  /** The same, but the number must stand on the present line. */
  numberOnLine(what: string): number {
    return this.moreOnLine() ? this.number(what) : this.fail(`the line ends where ${what} should follow`);
  }

  /** Refuses anything further on the present line, except a remark after the given mark. */
  endLine(remark?: string): void {
    const rest = this.restOfLine();
    if (rest !== "" && rest[0] !== remark) this.fail(`unexpected ${quoted(rest)} at the end of the line`);
  }
}
