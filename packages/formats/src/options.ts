import type { FormatPlugin, ReadOptions, Source } from "@tree-admm/core";
import type { MapSource } from "./gis/layers/layer.js";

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
  /** The coordinate system of the file, in place of its own: a code such as "EPSG:25832", WKT or a PROJ string. */
  readonly crs?: string;
  /** Points or polygons to connect. All other nodes become optional. */
  readonly sites?: MapSource;
  /** Points or polygons that are the roots. */
  readonly supplies?: MapSource;
  /** Polygons that edges must stay inside. */
  readonly border?: MapSource;
  /** Polygons that edges must stay outside. */
  readonly obstacles?: MapSource;
  /** Which layer to read, of the file and of each of those four. */
  readonly layer?: string;
  readonly sitesLayer?: string;
  readonly suppliesLayer?: string;
  readonly borderLayer?: string;
  readonly obstaclesLayer?: string;
  /** A line's end joins the lines within so many metres; by default 0.1. */
  readonly snap?: number;
  /** Joins lines where they only cross. */
  readonly joinCrossings?: boolean;
  /** The names of the points that the caller will make the roots, so that the sites are attached to their lines. */
  readonly roots?: readonly string[];
  /** The encoding of a shapefile's text, in place of the one that it names. */
  readonly encoding?: string;
  /** Readers add to it the nodes' columns of numbers that they do not read. `readInstance` supplies it. */
  readonly spareColumns?: string[];
}
