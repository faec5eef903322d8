/** The numbers of one column or attribute, with the unit that its name or its cells give. */
export interface Amounts {
  readonly name: string;
  readonly unit?: string;
  /** Undefined where there is no value. */
  readonly values: readonly (number | undefined)[];
}

/** A table's columns, or the attributes of a graph's nodes or edges. A name that is used up is "". */
export interface Columns {
  readonly names: readonly string[];
  /** Reads the column, and marks it as used. Throws `InputError` for a value that does not fit `rule`. */
  read(index: number, rule: Rule): Amounts;
  /** Whether `read` would succeed, and find a number. */
  fits(index: number, rule: Rule): boolean;
}

/** A `cost` is any number, and must be there. An `amount` is at least 0, and may be left out; `optional` may be negative too. */
export type Rule = "cost" | "amount" | "optional";

export const withoutNames = (names: readonly string[], ...used: number[]): string[] =>
  names.map((name, index) => (used.includes(index) ? "" : name));
