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
  instance(index: number): Instance;
  row(index: number, result: Result): ContingencyRow;
  /** The rows may be fewer than `count`, after an interruption. */
  summarize(rows: readonly ContingencyRow[]): string[];
  view(rows: readonly ContingencyRow[]): View;
}
