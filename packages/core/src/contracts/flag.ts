import type { Warn } from "../warn.js";

/** An instance while flags are merged into it. Its model has yet to validate it. */
export interface DraftInstance {
  model: string;
  [key: string]: unknown;
}

/** A column of a table file. Headers match in any letter case, without spaces and without a unit in brackets. */
export interface TableColumn {
  readonly key: string;
  readonly type: "number" | "text";
  /** What else the header may call it. */
  readonly synonyms?: readonly string[];
  /** The column may be absent, and its cells empty. */
  readonly optional?: boolean;
  /** Its unit is reported in the rows' `units`, and a header with such a unit, as "kW" or "EUR/m", may stand for it. */
  readonly quantity?: "load" | "price" | "resistance";
  /** The name of a flag. The column is looked for only when that flag is given. */
  readonly needs?: string;
}

/** A row of a table file, by its columns' keys. With `otherColumns`, `others` holds their numbers by header. */
export type TableRow = Readonly<Record<string, unknown>> & { readonly others?: Readonly<Record<string, number>> };

/** A table's rows. `units` has, by key, the units that its header or its cells name, such as "kW" or "EUR/m". */
export type TableRows = TableRow[] & { readonly units?: Readonly<Record<string, string>> };

/** What a model may use while flags are merged into an instance. */
export interface FlagContext {
  readonly warn: Warn;
  /** The file's columns or attributes that hold a number for each node, and were not read. */
  readonly spareColumns: readonly string[];
}

/** A flag of the command, and a control of the page. */
export interface Flag {
  /** In camel case: `maxDegree` is --max-degree. */
  readonly name: string;
  readonly description: string;
  /**
   * A `switch` is true when given. A `node` is an id and an `edge` a row or a name, both as text; the page offers these
   * on a click. `pairs` is a file of node pairs and `table` a file with `columns`; their value is the list of rows.
   */
  readonly type: "switch" | "integer" | "number" | "text" | "node" | "edge" | "pairs" | "table";
  /** What help calls the value, such as "metres". */
  readonly placeholder?: string;
  /** A number's range. */
  readonly least?: number;
  readonly above?: number;
  readonly most?: number;
  readonly choices?: readonly string[];
  /** The value is the list of all that were given. */
  readonly repeatable?: boolean;
  readonly columns?: readonly TableColumn[];
  /** Further columns hold numbers and are read too, such as one for each bus. */
  readonly otherColumns?: boolean;
}

export interface ModelFlag extends Flag {
  /** The instance's key that takes the value; by default `name`. A fault in that key is blamed on the flag. */
  readonly key?: string;
  /** Merges the value in, where setting `key` is not enough; `earlier` are the flags before it. May throw `InputError`. */
  apply?(
    instance: DraftInstance,
    value: unknown,
    earlier: Readonly<Record<string, unknown>>,
    context?: FlagContext,
  ): void;
  /** Sets the `ModelEnvironment` option of this name, and nothing in the instance. */
  readonly environment?: boolean;
  /** It names a part of a plugin, so the page, which loads none, leaves it out. */
  readonly needsPlugin?: boolean;
  /** The page's button for a clicked node or edge, such as "Make it the root". */
  readonly action?: string;
}

export interface GeneratorFlag extends Flag {
  /** A second spelling, such as -n or --nodes. */
  readonly alias?: string;
  readonly default?: number;
}
