import { LIMITS } from "../../limits.js";
import { quoted } from "../../text/messages.js";
import type { Span } from "../edits.js";
import type { Tokens } from "./tokens.js";

export interface Matrix {
  readonly rows: number;
  readonly columns: number;
  /** Row after row. */
  readonly cells: number[];
  /** Where each cell is written, for as long as no statement has changed it. */
  readonly spans?: (Span | undefined)[];
  /** Where each row of a literal begins. */
  readonly rowStarts?: number[];
}

/** A matrix, a string, or a cell array of strings. */
export type Value = Matrix | string | string[];

export interface Submatrix {
  readonly rows: number;
  readonly columns: number;
  /** Positions in the matrix's cells. */
  readonly positions: number[];
}

export const scalar = (value: number): Matrix => ({ rows: 1, columns: 1, cells: [value] });
export const isMatrix = (value: Value | undefined): value is Matrix => typeof value === "object" && "cells" in value;

const FUNCTIONS = new Map(
  (["sqrt", "abs", "exp", "log", "log10", "sin", "cos", "tan", "asin", "acos", "atan"] as const).map(
    (name): [string, (x: number) => number] => [name, Math[name]],
  ),
);
const CONSTANTS = new Map(
  Object.entries({ true: 1, false: 0, pi: Math.PI, Inf: Infinity, inf: Infinity, NaN: NaN, nan: NaN }),
);
const OPERATIONS: Readonly<Record<string, (a: number, b: number) => number>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "^": (a, b) => a ** b,
};

/** Arithmetic on numbers and matrices, cell by cell: all that a case file needs, and nothing that can have an effect. */
export class Expressions {
  readonly variables = new Map<string, Value>();
  private readonly tokens: Tokens;
  /** How many more cells may be computed. */
  private budget: number;
  private depth = 0;
  private inBrackets = false;

  constructor(tokens: Tokens, budget: number) {
    this.tokens = tokens;
    this.budget = budget;
  }

  value(): Value {
    if (this.tokens.is("string")) return this.string();
    return this.tokens.accept("{") ? this.strings() : this.sum();
  }

  /** A name with its fields, such as mpc.bus. */
  path(): string {
    let path = this.tokens.name();
    while (this.tokens.accept(".")) path += `.${this.tokens.name()}`;
    return path;
  }

  matrixNamed(path: string): Matrix {
    const value = this.variables.get(path);
    if (isMatrix(value)) return value;
    const cause =
      value === undefined ? "is neither set above nor a function that this reader knows" : "is not a number";
    return this.tokens.fail(`${quoted(path)} ${cause}`, this.tokens.previousEnd);
  }

  /** Reads "rows, columns)". */
  selection(matrix: Matrix): Submatrix {
    return this.nested(false, () => {
      const rows = this.indices(matrix.rows);
      this.tokens.expect(",");
      const columns = this.indices(matrix.columns);
      this.tokens.expect(")");
      this.spend(rows.length * columns.length);
      const positions = rows.flatMap((row) => columns.map((column) => row * matrix.columns + column));
      return { rows: rows.length, columns: columns.length, positions };
    });
  }

  spend(cells: number): void {
    this.budget -= cells;
    if (this.budget < 0) this.tokens.fail("the statements compute far more than the file holds");
  }

  private indices(size: number): number[] {
    const check = (index: number) =>
      Number.isInteger(index) && index >= 1 && index <= size
        ? index
        : this.tokens.fail(`the index ${index} is not a whole number from 1 to ${size}`);
    const bound = () => (this.tokens.accept("end") ? [size] : this.sum().cells.map(check));
    const whole = this.tokens.accept(":");
    const from = whole ? [1] : bound();
    if (!whole && !this.tokens.accept(":")) return from.map((index) => index - 1);
    const to = whole ? [size] : bound();
    if (from.length !== 1 || to.length !== 1) this.tokens.fail("a range needs one number at each end");
    const length = Math.max(0, to[0] - from[0] + 1);
    this.spend(length);
    return Array.from({ length }, (_, i) => from[0] - 1 + i);
  }

  private string(): string {
    const text = this.tokens.advance();
    return text.slice(1, -1).replaceAll(text[0] + text[0], text[0]);
  }

  /** Only a cell array of text is ever used, so any other counts as empty. */
  private strings(): string[] {
    const { tokens } = this;
    const strings: string[] = [];
    let mixed = false;
    while (!tokens.accept("}")) {
      if (tokens.is("string")) strings.push(this.string());
      else if (tokens.is("newline") || tokens.text === ";" || tokens.text === ",") tokens.advance();
      else {
        this.nested(true, () => this.value());
        mixed = true;
      }
    }
    return mixed ? [] : strings;
  }

  private sum(): Matrix {
    const { tokens } = this;
    let left = this.product();
    // Within brackets "1 -2" is two cells, and "1 - 2" is one.
    while (/^[+-]$/.test(tokens.text) && !(this.inBrackets && tokens.spacedBefore && !tokens.spacedAfter)) {
      left = this.combine(left, tokens.advance(), this.product());
    }
    return left;
  }

  private product(): Matrix {
    const factor = () => this.signed(() => this.power());
    let left = factor();
    while (/^\.?[*/]$/.test(this.tokens.text)) left = this.combine(left, this.tokens.advance(), factor());
    return left;
  }

  private signed(operand: () => Matrix): Matrix {
    let negative = false;
    while (/^[+-]$/.test(this.tokens.text)) negative = (this.tokens.advance() === "-") !== negative;
    return negative ? this.combine(scalar(0), "-", operand()) : operand();
  }

  private power(): Matrix {
    const exponent = () => this.signed(() => this.operand());
    let left = this.operand();
    while (/^\.?\^$/.test(this.tokens.text)) left = this.combine(left, this.tokens.advance(), exponent());
    return left;
  }

  private operand(): Matrix {
    const { tokens } = this;
    if (tokens.is("number")) return scalar(Number(tokens.advance().replace(/d/i, "e")));
    if (tokens.accept("(")) return this.parenthesized();
    if (tokens.accept("[")) return this.nested(true, () => this.literal());
    if (!tokens.is("name")) tokens.unexpected("a number");
    const path = this.path();
    const builtIn = !this.variables.has(path);
    const constant = builtIn ? CONSTANTS.get(path) : undefined;
    if (constant !== undefined) return scalar(constant);
    const called = !(this.inBrackets && tokens.spacedBefore) && tokens.accept("(");
    const apply = builtIn && called && FUNCTIONS.get(path);
    if (apply) return this.compute(this.parenthesized(), apply);
    const matrix = this.matrixNamed(path);
    if (!called) return matrix;
    const { rows, columns, positions } = this.selection(matrix);
    return { rows, columns, cells: positions.map((position) => matrix.cells[position]) };
  }

  private parenthesized(): Matrix {
    const inner = this.nested(false, () => this.sum());
    this.tokens.expect(")");
    return inner;
  }

  private literal(): Matrix {
    const { tokens } = this;
    const cells: number[] = [];
    const spans: Span[] = [];
    const rowStarts: number[] = [];
    let columns = 0;
    while (!tokens.accept("]")) {
      const first = cells.length;
      while (!tokens.is("newline") && tokens.text !== ";" && tokens.text !== "]") {
        const { start } = tokens;
        const cell = this.sum();
        if (cell.cells.length !== 1) tokens.fail("a cell must be one number", start);
        cells.push(cell.cells[0]);
        spans.push({ start, end: tokens.previousEnd });
        const separated = tokens.accept(",") || tokens.spacedBefore || /^[;\]\r\n]/.test(tokens.text);
        if (!separated) tokens.unexpected("the next cell or ]");
      }
      if (tokens.text !== "]") tokens.advance();
      const count = cells.length - first;
      if (count === 0) continue;
      columns ||= count;
      if (count !== columns) tokens.fail(`this row has ${count} cells, the first has ${columns}`, spans[first].start);
      rowStarts.push(spans[first].start);
    }
    return { rows: rowStarts.length, columns, cells, spans, rowStarts };
  }

  private combine(left: Matrix, operator: string, right: Matrix): Matrix {
    const one = [left.cells.length === 1, right.cells.length === 1];
    const algebra = { "*": !one[0] && !one[1], "/": !one[1], "^": !one[0] || !one[1] }[operator];
    if (algebra) this.tokens.fail(`matrix algebra is not supported; for cell by cell, write .${operator}`);
    if (!one[0] && !one[1] && (left.rows !== right.rows || left.columns !== right.columns)) {
      this.tokens.fail(`the two sides of ${operator} differ in size`);
    }
    const apply = OPERATIONS[operator[operator.length - 1]];
    return this.compute(one[0] ? right : left, (_, i) =>
      apply(left.cells[one[0] ? 0 : i], right.cells[one[1] ? 0 : i]),
    );
  }

  private compute({ rows, columns, cells }: Matrix, cell: (value: number, position: number) => number): Matrix {
    this.spend(cells.length);
    return { rows, columns, cells: cells.map(cell) };
  }

  private nested<Result>(inBrackets: boolean, read: () => Result): Result {
    if (++this.depth > LIMITS.nesting) this.tokens.fail(`brackets are nested more than ${LIMITS.nesting} deep`);
    const outer = this.inBrackets;
    this.inBrackets = inBrackets;
    const result = read();
    this.inBrackets = outer;
    this.depth--;
    return result;
  }
}
