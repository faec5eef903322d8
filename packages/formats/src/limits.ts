import { InputError, type Instance } from "@tree-admm/core";

type InputLimit =
  | "bytes"
  | "nodes"
  | "edges"
  | "commoditiesTimesEdges"
  | "records"
  | "values"
  | "attributes"
  | "sheets"
  | "nesting"
  | "layers"
  | "vertices"
  | "areaVertices"
  | "yamlBytes";

/** The most that an input may hold. */
export const LIMITS: Readonly<Record<InputLimit, number>> = Object.freeze({
  /** Of a file, and of what a workbook or a zip archive unpacks to. */
  bytes: 256 * 2 ** 20,
  nodes: 2_000_000,
  edges: 10_000_000,
  commoditiesTimesEdges: 2_000_000_000,
  /** The lines of a table; the objects and lists of JSON; the features of a layer. */
  records: 5_000_000,
  /** The cells of a table; the values of JSON. */
  values: 50_000_000,
  /** Different names among the attributes of a graph's nodes or edges. */
  attributes: 1000,
  sheets: 1000,
  /** Of lists, objects or elements within each other. */
  nesting: 64,
  /** Of a GeoPackage or a zip archive. */
  layers: 1000,
  /** Of one layer. */
  vertices: 5_000_000,
  /** Of the border and the obstacles together. */
  areaVertices: 5000,
  /** YAML is read far more slowly than other text. */
  yamlBytes: 2 ** 20,
});

const UNITS: Record<InputLimit, string> = {
  bytes: "bytes",
  nodes: "nodes",
  edges: "edges",
  commoditiesTimesEdges: "commodities × edges",
  records: "records",
  values: "values",
  attributes: "attribute names",
  sheets: "sheets",
  nesting: "levels of nesting",
  layers: "layers",
  vertices: "vertices",
  areaVertices: "vertices of the border and the obstacles",
  yamlBytes: "characters of YAML",
};

/** 1234567 as 1,234,567. */
const grouped = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ",");

export function checkLimit(limit: InputLimit, count: number, place?: string): void {
  if (count <= LIMITS[limit]) return;
  throw new InputError(`${grouped(count)} ${UNITS[limit]} exceed the limit of ${grouped(LIMITS[limit])}`, place);
}

/** No format spells out a node or an edge in fewer characters. */
const SHORTEST_ITEM = 6;

/** Counts the places where a text opens a node or an edge, which is far quicker than to read that many. */
export function checkListed(text: string, openings: Readonly<Record<"nodes" | "edges", RegExp>>): void {
  for (const limit of ["nodes", "edges"] as const) {
    if (text.length <= SHORTEST_ITEM * LIMITS[limit]) continue;
    const opening = new RegExp(openings[limit], `${openings[limit].flags}g`);
    let count = 0;
    while (opening.test(text)) count++;
    checkLimit(limit, count);
  }
}

/** The number of edges that join every pair of nodes, which must be within the limit. */
export function checkCompleteGraph(nodeCount: number, directed: boolean, place?: string): number {
  checkLimit("nodes", nodeCount, place);
  const edgeCount = (nodeCount * (nodeCount - 1)) / (directed ? 1 : 2);
  if (edgeCount <= LIMITS.edges) return edgeCount;
  const size = `every pair of ${grouped(nodeCount)} nodes makes ${grouped(edgeCount)} edges`;
  throw new InputError(`${size}, above the limit of ${grouped(LIMITS.edges)}; list the candidate edges instead`, place);
}

/** Refuses an instance of any model whose lists are past the limits. */
export function checkLimits(instance: Instance): void {
  const length = (list: unknown): number => (Array.isArray(list) ? list.length : 0);
  const edgeCount = length(instance.edges ?? instance.branches);
  checkLimit("nodes", length(instance.nodes ?? instance.buses));
  checkLimit("edges", edgeCount);
  checkLimit("commoditiesTimesEdges", length(instance.commodities) * edgeCount);
}
