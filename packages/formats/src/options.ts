import type { FormatPlugin, ReadOptions } from "@tree-admm/core";

/** A built-in format refuses a `cost`, `nodeId`, `decimal` or `sheet` that it has no use for. */
export interface ReadInstanceOptions extends ReadOptions {
  /** The format's name, in place of detection. */
  readonly format?: string;
  /** Further formats, which are tried first. */
  readonly formats?: readonly FormatPlugin[];
  /** The attribute or column that names the nodes, in place of their ids. */
  readonly nodeId?: string;
  /** A table's decimal mark, where its numbers leave that open. */
  readonly decimal?: "point" | "comma";
  /** The sheet of a workbook. */
  readonly sheet?: string;
}
