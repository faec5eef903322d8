import { InputError } from "../errors.js";
import { warnOfUnknownOptions } from "../options/unknown-options.js";
import { type NodeId, NodeIndex } from "./node-index.js";

/** Nodes and edges numbered from 0. Edge e runs from `tail[e]` to `head[e]`; parallel edges and self-loops may occur. */
export interface Graph {
  readonly nodeCount: number;
  readonly edgeCount: number;
  readonly tail: Int32Array;
  readonly head: Int32Array;
  readonly directed: boolean;
  /** The users' ids. Without them a node is known by its number. */
  readonly ids?: readonly NodeId[];
}

export interface GraphInput {
  /** When given, every edge must keep to these nodes. */
  readonly nodes?: readonly NodeId[];
  readonly edges: readonly { readonly from: NodeId; readonly to: NodeId }[];
  readonly directed?: boolean;
}

type EdgeInput = GraphInput["edges"][number] | { readonly source: NodeId; readonly target: NodeId } | readonly NodeId[];

/** The ends of `{ from, to }`, of `{ source, target }` or of a list that starts with them; otherwise undefined. */
export function endsOf(edge: unknown): readonly [from: unknown, to: unknown] {
  const fields = Object(edge);
  if (Array.isArray(edge)) return [edge[0], edge[1]];
  return "from" in fields || "to" in fields ? [fields.from, fields.to] : [fields.source, fields.target];
}

/** Nodes are told apart by their text, which all missing ids would share, and all plain objects. */
function checkedId(id: unknown, place: () => string): NodeId {
  if (typeof id === "string" || typeof id === "number") return id;
  if (id === undefined || id === null) {
    throw new InputError("is missing; an edge is { from, to }, { source, target } or a pair", place());
  }
  if (String(id) === "[object Object]") throw new InputError("must be text or a number, not an object", place());
  return id as NodeId;
}

/** A graph from the users' own ids, with the edges in the given order. */
export function createGraph(
  input: GraphInput | (Omit<GraphInput, "edges"> & { readonly edges: readonly EdgeInput[] }),
): Graph {
  warnOfUnknownOptions("createGraph", input, ["nodes", "edges", "directed"], { open: true });
  const { nodes, edges, directed = false } = input;
  if (edges === undefined) throw new InputError("is missing; createGraph takes { edges }", "edges");
  const index = new NodeIndex();
  nodes?.forEach((id, position) => {
    if (index.add(checkedId(id, () => `nodes[${position}]`)) !== position)
      throw new InputError(`node ${JSON.stringify(id)} is listed twice`, `nodes[${position}]`);
  });
  const locate = (given: unknown, edge: number, end: string): number => {
    const id = checkedId(given, () => `edges[${edge}].${end}`);
    const node = nodes ? index.find(id) : index.add(id);
    return node >= 0 ? node : index.get(id, `edges[${edge}].${end}`);
  };
  const tail = new Int32Array(edges.length);
  const head = new Int32Array(edges.length);
  const { ids } = index;
  for (let edge = 0, a = 0, b = 0; edge < edges.length; edge++) {
    const [from, to] = endsOf(edges[edge]);
    // Long lists run row by row, so most ends are known without a look-up.
    if (a >= ids.length || from !== ids[a]) a = locate(from, edge, "from");
    if (++b >= ids.length || to !== ids[b]) b = locate(to, edge, "to");
    tail[edge] = a;
    head[edge] = b;
  }
  return { nodeCount: index.ids.length, edgeCount: edges.length, tail, head, directed, ids: index.ids };
}

/** The same nodes with only the listed edges, numbered in the list's order. */
export function subgraph(graph: Graph, edges: Int32Array): Graph {
  return {
    ...graph,
    edgeCount: edges.length,
    tail: edges.map((edge) => graph.tail[edge]),
    head: edges.map((edge) => graph.head[edge]),
  };
}

export function nodeId(graph: Graph, node: number): NodeId {
  return graph.ids?.[node] ?? node;
}

/** Looks the graph's nodes up by id. */
export function indexNodes(graph: Graph): NodeIndex {
  return new NodeIndex(graph.ids ?? Array(graph.nodeCount).keys());
}

/** A node as messages name it. */
export function nodeLabel(graph: Graph, node: number): string {
  return JSON.stringify(nodeId(graph, node));
}

/** An edge as messages name it: its row, counted from 1, and its ends. */
export function edgeLabel(graph: Graph, edge: number): string {
  return `edge ${edge + 1} (${nodeLabel(graph, graph.tail[edge])} to ${nodeLabel(graph, graph.head[edge])})`;
}
