import { type ColumnSpec, InputError, type MixedIntegerProgram, ProgramBuilder } from "@tree-admm/core";

/** A column's number and its coefficient. */
export type RowEntry = readonly [column: number, coefficient: number];

const MOST_COLUMNS = 3_000_000;

/** A program whose columns and rows have names. Names hold only node and row numbers, never users' text. */
export class NamedProgram {
  /** The objective so far, by column. */
  readonly costs: number[] = [];
  private readonly builder = new ProgramBuilder();
  private readonly columnNames: string[] = [];
  private readonly rowNames: string[] = [];
  private readonly balances = new Map<string, number>();

  column(name: string, spec: ColumnSpec = { upper: 1 }): number {
    if (this.columnNames.push(name) > MOST_COLUMNS) {
      throw new InputError(`the mixed-integer model would have over ${MOST_COLUMNS} variables`);
    }
    this.costs.push(spec.cost ?? 0);
    return this.builder.column(spec);
  }

  setCost(column: number, cost: number): void {
    this.costs[column] = cost;
  }

  row(name: string, lower: number, upper: number, terms: readonly RowEntry[] = []): number {
    const row = this.builder.row(lower, upper);
    this.rowNames.push(name);
    for (const [column, coefficient] of terms) this.add(row, column, coefficient);
    return row;
  }

  /** The row of this name, made on first use, whose terms sum to 0. */
  balance(name: string): number {
    const row = this.balances.get(name) ?? this.row(name, 0, 0);
    this.balances.set(name, row);
    return row;
  }

  add(row: number, column: number, coefficient: number): void {
    this.builder.entry(row, column, coefficient);
  }

  build(): MixedIntegerProgram {
    const { costs, columnNames, rowNames } = this;
    return { ...this.builder.build(), linear: Float64Array.from(costs), columnNames, rowNames };
  }
}
