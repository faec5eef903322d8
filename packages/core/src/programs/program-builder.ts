import type { MixedIntegerProgram, QuadraticProgram, SparseMatrix } from "../contracts/qp.js";
import { warnOfUnknownOptions } from "../options/unknown-options.js";
import { runToEnd } from "../search/steps.js";
import { collectInSteps, ENTRIES_PER_YIELD, type EntryVisitor, forEachEntryInSteps } from "./sparse.js";

/** Entries of a sparse matrix in any order; repeated ones add up. */
class Triplets {
  private readonly rows: number[] = [];
  private readonly columns: number[] = [];
  private readonly values: number[] = [];

  add(row: number, column: number, value: number): void {
    this.rows.push(row);
    this.columns.push(column);
    this.values.push(value);
  }

  private *listTransposed(visit: EntryVisitor): Generator<void, void, void> {
    for (let k = 0; k < this.values.length; k++) {
      visit(this.columns[k], this.rows[k], this.values[k]);
      if ((k + 1) % ENTRIES_PER_YIELD === 0) yield;
    }
  }

  *compress(rows: number, columns: number): Generator<void, SparseMatrix, void> {
    const byRow = yield* collectInSteps(columns, rows, (visit) => this.listTransposed(visit));
    const { start, row, value } = yield* collectInSteps(rows, columns, (visit) =>
      forEachEntryInSteps(byRow, (j, i, entry) => visit(i, j, entry)),
    );
    // Within a column the rows now rise, so repeated entries are neighbours.
    let length = 0;
    for (let column = 0, p = 0; column < columns; column++) {
      for (const end = start[column + 1]; p < end; p++) {
        const repeated = length > start[column] && row[length - 1] === row[p];
        if (!repeated) row[length++] = row[p];
        value[length - 1] = (repeated ? value[length - 1] : 0) + value[p];
      }
      start[column + 1] = length;
    }
    return { rows, columns, start, row: row.slice(0, length), value: value.slice(0, length) };
  }
}

export interface ColumnSpec {
  readonly cost?: number;
  /** 0 unless given. */
  readonly lower?: number;
  /** +∞ unless given. */
  readonly upper?: number;
  /** The weight in the ADMM penalty. */
  readonly penalized?: number;
  readonly integer?: boolean;
}

const COLUMN_KEYS = ["cost", "lower", "upper", "penalized", "integer"];

/** Assembles a quadratic or mixed-integer program, column by column and row by row. */
export class ProgramBuilder {
  private readonly columns: ColumnSpec[] = [];
  private readonly rowLower: number[] = [];
  private readonly rowUpper: number[] = [];
  private readonly constraints = new Triplets();
  private readonly hessian = new Triplets();

  /** Adds a variable and returns its number. */
  column(spec: ColumnSpec = {}): number {
    if (spec !== this.columns.at(-1)) warnOfUnknownOptions("a column", spec, COLUMN_KEYS);
    return this.columns.push(spec) - 1;
  }

  /** Adds the constraint lower ≤ (its entries)·x ≤ upper and returns its number. */
  row(lower: number, upper: number): number {
    this.rowUpper.push(upper);
    return this.rowLower.push(lower) - 1;
  }

  entry(row: number, column: number, value: number): void {
    this.constraints.add(row, column, value);
  }

  /** Adds value·xᵢ·xⱼ to the objective. */
  product(i: number, j: number, value: number): void {
    this.hessian.add(Math.min(i, j), Math.max(i, j), i === j ? 2 * value : value);
  }

  build(): QuadraticProgram & MixedIntegerProgram {
    return runToEnd(this.buildInSteps());
  }

  /** The same, yielding between its passes over a large program. */
  *buildInSteps(): Generator<void, QuadraticProgram & MixedIntegerProgram, void> {
    const { columns, rowLower, rowUpper } = this;
    const constraints = yield* this.constraints.compress(rowLower.length, columns.length);
    yield;
    const hessian = yield* this.hessian.compress(columns.length, columns.length);
    const [linear, lower, upper, penalized] = Array.from({ length: 4 }, () => new Float64Array(columns.length));
    const integer = new Uint8Array(columns.length);
    for (let j = 0; j < columns.length; j++) {
      linear[j] = columns[j].cost ?? 0;
      lower[j] = columns[j].lower ?? 0;
      upper[j] = columns[j].upper ?? Infinity;
      penalized[j] = columns[j].penalized ?? 0;
      integer[j] = columns[j].integer ? 1 : 0;
      if ((j + 1) % ENTRIES_PER_YIELD === 0) yield;
    }
    return {
      linear,
      lower,
      upper,
      penalized,
      integer,
      rowLower: new Float64Array(rowLower),
      rowUpper: new Float64Array(rowUpper),
      constraints,
      hessian,
    };
  }
}
