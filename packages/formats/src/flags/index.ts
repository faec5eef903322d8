// The readers' options as flags. It imports no reader, so that a command can list them at once.
import { type Flag, InputError } from "@tree-admm/core";

/** Each sets the option of its name in `readInstance` or `createSource`; `buses` names a file to be read first. */
export const readFlags: readonly Flag[] = [
  { name: "format", type: "text", description: "the file's format, in place of the one detected" },
  { name: "cost", type: "text", description: "the column or attribute that holds the costs, or `unit` or `distance`" },
  { name: "directed", type: "switch", description: "take the edges as arcs" },
  { name: "undirected", type: "switch", description: "take the arcs as edges" },
  {
    name: "nodeId",
    type: "text",
    description: "the column or attribute that names the nodes, or `row` to number them",
  },
  {
    name: "columns",
    type: "text",
    placeholder: "key=name,…",
    description: "which columns hold from, to, x, y, load, hops and so on",
  },
  {
    name: "coordinates",
    type: "text",
    placeholder: "kind",
    choices: ["degrees", "plane"],
    description: "what x and y are",
  },
  {
    name: "noEdge",
    type: "text",
    placeholder: "value",
    description: "the entry of a matrix that means no edge, such as 0",
  },
  {
    name: "firstRow",
    type: "text",
    placeholder: "kind",
    choices: ["data", "header", "counts"],
    description: "what the first row of a table without known names is",
  },
  {
    name: "baseKv",
    type: "number",
    placeholder: "kv",
    above: 0,
    description: "read a table of lines in ohms as a feeder of this voltage",
  },
  { name: "buses", type: "text", placeholder: "file", description: "the bus table that goes with such lines" },
  { name: "sourceBus", type: "node", repeatable: true, description: "a bus that feeds such lines" },
  { name: "sheet", type: "text", description: "the sheet of a workbook" },
  {
    name: "decimal",
    type: "text",
    placeholder: "mark",
    choices: ["point", "comma"],
    description: "the decimal mark, where it is ambiguous",
  },
  { name: "encoding", type: "text", description: "the text's encoding, such as windows-1250, where it is not Unicode" },
];

const MAP_FILES = {
  sites: "points or polygons to connect, each by a drop; all junctions become optional",
  supplies: "points or polygons that are the roots",
  border: "polygons that edges must stay inside",
  obstacles: "polygons that edges must go round",
};

/** Further options of `readInstance`, for maps. Those with the placeholder "file" name a file to be read first. */
export const mapFlags: readonly Flag[] = [
  ...Object.entries(MAP_FILES).map(
    ([name, description]): Flag => ({ name, type: "text", placeholder: "file", description }),
  ),
  { name: "layer", type: "text", description: "the layer of a GeoPackage or of a zip archive of shapefiles" },
  ...Object.keys(MAP_FILES).map(
    (name): Flag => ({ name: `${name}Layer`, type: "text", description: `the same for --${name}` }),
  ),
  { name: "crs", type: "text", placeholder: "system", description: "the file's coordinate system, such as EPSG:25832" },
  {
    name: "snap",
    type: "number",
    placeholder: "metres",
    least: 0,
    description: "join a line's end to the lines this near (default: 0.1)",
  },
  { name: "joinCrossings", type: "switch", description: "join lines where they cross without a shared vertex" },
];

/** The option `columns` from KEY=NAME,…. A name may hold commas, as long as no KEY= follows them. */
export function parseColumns(text: string): Record<string, string> {
  const pairs = text.split(/,(?=\s*\w+\s*=)/).map((pair) => /^\s*(\w+)\s*=(.*)$/s.exec(pair));
  const entries = pairs.flatMap((pair) => (pair ? [[pair[1].toLowerCase(), pair[2].trim()]] : []));
  if (new Set(entries.map(([key]) => key)).size === pairs.length) return Object.fromEntries(entries);
  throw new InputError("must name each key once, as in from=Start,to=End", "--columns");
}
