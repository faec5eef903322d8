import { type FormatPlugin, InputError } from "@tree-admm/core";
import type { HopInstance } from "@tree-admm/models/hop";
import { AttributedGraph } from "../graph/network.js";
import type { ReadInstanceOptions } from "../options.js";
import { checkExactId, isRecord, outlineJson, parseJson } from "../text/json.js";
import { quoted } from "../text/messages.js";

type JsonObject = Record<string, unknown>;

/** NetworkX's keys, then graphology's. */
const KEYS = ["directed", "multigraph", "graph", "nodes", "links", "edges", "attributes", "options"];

function items(data: JsonObject, key: string): JsonObject[] {
  const list = data[key];
  if (!Array.isArray(list)) throw new InputError(list === undefined ? "is missing" : "must be a list", key);
  const stray = list.findIndex((item) => !isRecord(item));
  if (stray >= 0) throw new InputError("must be an object", `${key}[${stray}]`);
  return list;
}

/** A tuple, such as a node of a NetworkX grid, goes by its JSON text. */
function idOf(value: unknown, list: string, position: number): unknown {
  checkExactId(value, () => `${list}[${position}]`);
  return Array.isArray(value) ? JSON.stringify(value) : value;
}

function fromNodeLink(data: unknown, options: ReadInstanceOptions): HopInstance {
  if (!isRecord(data)) throw new InputError("a node-link graph is a JSON object");
  const unknown = Object.keys(data).find((key) => !KEYS.includes(key));
  if (unknown !== undefined) throw new InputError(`unknown key ${quoted(unknown)}`);
  if ("links" in data && "edges" in data) throw new InputError('give either "links" or "edges"');
  if (data.directed !== undefined && typeof data.directed !== "boolean") {
    throw new InputError("must be true or false", "directed");
  }
  const edgeList = "links" in data ? "links" : "edges";
  const network = new AttributedGraph(
    options,
    (position, kind) => `${kind === "node" ? "nodes" : edgeList}[${position}]`,
  );
  const type = isRecord(data.options) ? data.options.type : undefined;
  network.directed = data.directed ?? (type === undefined ? undefined : type !== "undirected");
  const about = data.graph ?? data.attributes;
  for (const key of ["name", "crs"])
    if (isRecord(about) && typeof about[key] === "string") network.describe(key, about[key]);

  const setAttributes = (
    kind: "node" | "edge",
    index: number,
    item: JsonObject,
    structure: readonly string[],
  ): void => {
    const attributes = isRecord(item.attributes) ? item.attributes : item;
    for (const name in attributes) {
      if (attributes !== item || !structure.includes(name)) network.attributes[kind].set(index, name, attributes[name]);
    }
    if (kind === "edge" || !Array.isArray(attributes.pos)) return;
    network.attributes.node.set(index, "x", attributes.pos[0]);
    network.attributes.node.set(index, "y", attributes.pos[1]);
  };
  const nodes = items(data, "nodes");
  // Where no node has an id, as in D3's files, the edges count positions.
  const idKey = ["id", "key"].find((key) => nodes.some((node) => key in node));
  nodes.forEach((node, i) => {
    setAttributes("node", network.addNode(idKey ? idOf(node[idKey], "nodes", i) : i, i), node, [idKey ?? ""]);
  });
  items(data, edgeList).forEach((edge, i) => {
    network.addEdge(idOf(edge.source, edgeList, i), idOf(edge.target, edgeList, i), i);
    if (type === "mixed") network.direct(i, edge.undirected !== true);
    setAttributes("edge", i, edge, ["source", "target", "key", "undirected"]);
  });
  return network.build();
}

/** A hop instance without limits from a graphology graph. Edges keep the graph's order. */
export function fromGraphology(
  graph: { export(): unknown },
  options: Pick<ReadInstanceOptions, "cost" | "nodeId" | "warn"> = {},
): HopInstance {
  return fromNodeLink(graph.export(), options);
}

export const nodeLinkFormat: FormatPlugin = {
  name: "node-link",
  description: "Node-link JSON, as NetworkX, graphology and D3 write it",
  detect({ text }) {
    if (!/^\s*\{/.test(text) || !/"(?:source|multigraph|links)"\s*:/.test(text)) return false;
    const { topKeys } = outlineJson(text);
    return topKeys.has("nodes") && !topKeys.has("model");
  },
  read: async ({ text }, options) => fromNodeLink(await parseJson(text), options),
};
