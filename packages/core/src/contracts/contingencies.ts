import type { Result } from "../result/result.js";
import type { Instance } from "./model.js";
import type { View } from "./view.js";

/** What one contingency came to, as plain JSON data. */
export type ContingencyRow = Readonly<Record<string, unknown>>;

/** An instance's single failures, each as an instance of its own. They count from 0. */
export interface ContingencyStudy {
  readonly count: number;
  /** The keys of a row that a table shows. `digits` is the number of decimals for people. */
  readonly columns: readonly { readonly key: string; readonly title: string; readonly digits?: number }[];
  /** How many restarts each failure gets by default. */
  readonly restarts: number;
  /** How many more a failure gets in a second pass, which starts from the first one's result; 0 for none. */
  furtherRestarts?(row: ContingencyRow): number;
  /** The same study with each failure as a fault, which is isolated and restored by an operator's rules. */
  asFaults?(): ContingencyStudy;
  instance(index: number): Instance;
  row(index: number, result: Result): ContingencyRow;
  /** The rows may be fewer than `count`, after an interruption. */
  summarize(rows: readonly ContingencyRow[]): string[];
  view(rows: readonly ContingencyRow[]): View;
}
