import type { FormatPlugin, ReadOptions, Source } from "@tree-admm/core";

/** A built-in format refuses an option that it has no use for. */
export interface ReadInstanceOptions extends ReadOptions {
  /** The format's name, in place of detection. */
  readonly format?: string;
  /** Further formats, which are tried first. */
  readonly formats?: readonly FormatPlugin[];
  /** The attribute or column that names the nodes, in place of their ids; `row` numbers them. */
  readonly nodeId?: string;
  /** A table's decimal mark, where its numbers leave that open. */
  readonly decimal?: "point" | "comma";
  /** The sheet of a workbook. */
  readonly sheet?: string;
  /** Takes arcs as edges. */
  readonly undirected?: boolean;
  /** The column or attribute for each key, such as `{ from: "InputID" }`: a name, a place from 1, or "" for none. */
  readonly columns?: Readonly<Record<string, string>>;
  /** The entry of a matrix that means no edge. */
  readonly noEdge?: number | string;
  /** What x and y are. */
  readonly coordinates?: "degrees" | "plane";
  /** What the first row is, in a table whose columns have no known names. */
  readonly firstRow?: "data" | "header" | "counts";
  /** The nominal voltage, line to line, of a feeder table that gives ohms. */
  readonly baseKv?: number;
  /** The bus table that goes with a feeder's line table. */
  readonly buses?: Source;
  /** The buses that feed a feeder table. */
  readonly sourceBus?: readonly string[];
  /** Readers add to it the nodes' columns of numbers that they do not read. `readInstance` supplies it. */
  readonly spareColumns?: string[];
}
