import { type Graph, indexNodes, type NodeId, type NodeIndex, nodeId, treeOfResult } from "@tree-admm/core";
import { type Forest, hangForest } from "./forest.js";
import { type DetailsView, type InstanceView, type NetworkInput, type Place, viewsOf } from "./input.js";
import { type Layout, layOut } from "./layout.js";

export type EdgeKind = "unused" | "chosen" | "opened" | "closed";
export type NodeKind = "outside" | "plain" | "forgone" | "marked" | "critical" | "root";

/** Sensors that last at most this factor longer than the first to die are singled out. */
const CRITICAL = 1.02;

/** What to draw, with the models' differences resolved. */
export interface Scene {
  readonly graph: Graph;
  readonly instance: InstanceView;
  readonly details: DetailsView;
  readonly index: NodeIndex;
  readonly names: readonly string[];
  readonly forest: Forest;
  /** Whether the forest's roots are the model's own, so that a node's route to its root means something. */
  readonly rooted: boolean;
  readonly layout: Layout;
  readonly edgeKinds: readonly EdgeKind[];
  readonly nodeKinds: readonly NodeKind[];
  /** What the legend calls each kind; one without a word is not explained. */
  readonly words: Partial<Record<EdgeKind | NodeKind, string>>;
}

const WORDS: Scene["words"] = {
  chosen: "chosen edge",
  unused: "unused edge",
  root: "root",
  marked: "commodity end",
  outside: "not in the tree",
};
const MODEL_WORDS = new Map<string, Scene["words"]>([
  [
    "radial",
    {
      chosen: "stays closed",
      unused: "stays open",
      closed: "to close",
      opened: "to open",
      root: "source",
      outside: "not fed",
    },
  ],
  ["sensor", { chosen: "link in use", unused: "in range", root: "sink", critical: "first to die, within 2%" }],
  ["steiner", { marked: "terminal", forgone: "prize left out" }],
]);

function placesOf({ positions, nodes }: InstanceView, index: NodeIndex): Map<number, Place> {
  const listed = positions ?? nodes?.flatMap((node) => (typeof node === "object" ? [{ ...node, node: node.id }] : []));
  return new Map((listed ?? []).map((place, i) => [index.get(place.node, `positions[${i}].node`), place]));
}

function rootsOf(instance: InstanceView, details: DetailsView): readonly NodeId[] {
  const { root, roots } = instance.projection ?? instance;
  return details.roots ?? instance.sources ?? instance.sinks ?? roots ?? (root === undefined ? [] : [root]);
}

function criticalSensors({ sensors = [] }: DetailsView): NodeId[] {
  const shortest = sensors.reduce((least, { lifetime }) => Math.min(least, lifetime ?? Infinity), Infinity);
  return sensors.filter(({ lifetime }) => lifetime !== null && lifetime <= CRITICAL * shortest).map(({ node }) => node);
}

export function buildScene(input: NetworkInput): Scene {
  const { graph, result } = input;
  const { instance, details } = viewsOf(input);
  const index = indexNodes(graph);
  const tree = treeOfResult(graph, result.edges);
  const chosen = tree.toMask(graph.edgeCount);
  const wasClosed = Uint8Array.from(instance.branches ?? [], ({ closed }) => Number(closed ?? true));
  const switched = instance.branches !== undefined && tree.length > 0;
  const edgeKinds = Array.from(chosen, (now, e): EdgeKind => {
    if (switched && now !== wasClosed[e]) return now ? "closed" : "opened";
    return now ? "chosen" : "unused";
  });

  const roots = rootsOf(instance, details).map((id) => index.get(id, "roots"));
  // Without a tree, the graph's own edges give the drawing its shape.
  const shape = tree.length > 0 ? tree.sorted() : Int32Array.from(chosen.keys());
  const forest = hangForest(graph, shape, roots);
  const nodeKinds = Array<NodeKind>(graph.nodeCount).fill(tree.length > 0 || details.nodes ? "outside" : "plain");
  for (const e of tree.sorted()) nodeKinds[graph.tail[e]] = nodeKinds[graph.head[e]] = "plain";
  const mark = (ids: readonly NodeId[] | undefined, kind: NodeKind): void => {
    for (const id of ids ?? []) nodeKinds[index.get(id, "details")] = kind;
  };
  const ends = details.routes?.flatMap(({ from, to }) => [from, to]);
  mark(details.nodes, "plain");
  mark(details.leftOut, "forgone");
  // Marks that most nodes would carry tell nothing.
  mark(details.terminals ?? (new Set(ends).size <= graph.nodeCount / 2 ? ends : []), "marked");
  mark(criticalSensors(details), "critical");
  for (const root of roots) nodeKinds[root] = "root";

  return {
    graph,
    instance,
    details,
    index,
    names: nodeKinds.map((_, v) => String(nodeId(graph, v))),
    forest,
    rooted: roots.length > 0 && tree.length > 0,
    layout: layOut(graph, forest, placesOf(instance, index), instance.geographic ?? false),
    edgeKinds,
    nodeKinds,
    words: { ...WORDS, ...MODEL_WORDS.get(result.model) },
  };
}
