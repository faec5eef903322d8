import type { FormatPlugin, ReadOptions } from "@tree-admm/core";

/** Each format heeds those that concern it. */
export interface ReadInstanceOptions extends ReadOptions {
  /** The format's name, in place of detection. */
  readonly format?: string;
  /** Further formats, which are tried first. */
  readonly formats?: readonly FormatPlugin[];
  /** The model that the caller means to solve, for files that suit several. */
  readonly model?: string;
  /** Reads the edges as arcs, where the file does not say which they are. */
  readonly directed?: boolean;
  /** The attribute or column that names the nodes, in place of their ids. */
  readonly nodeId?: string;
  /** A table's decimal mark, where its numbers leave that open. */
  readonly decimal?: "point" | "comma";
  /** The sheet of a workbook. */
  readonly sheet?: string;
}
