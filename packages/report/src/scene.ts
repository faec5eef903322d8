import {
  type EdgeKind,
  type Graph,
  indexNodes,
  type NodeIndex,
  type NodeKind,
  nodeId,
  treeOfResult,
  type View,
} from "@tree-admm/core";
import { type Forest, rootForest } from "./forest.js";
import { type MapKeys, mapKeysOf, type NetworkInput, viewOf } from "./input.js";
import { type Layout, layOut } from "./layout.js";

/** What to draw, with the models' differences resolved. */
export interface Scene {
  readonly graph: Graph;
  readonly view: View;
  /** The tree's edges, in the order of the result. */
  readonly chosen: readonly number[];
  readonly index: NodeIndex;
  /** Each node's id, and after it its name if it has one. */
  readonly names: readonly string[];
  readonly forest: Forest;
  /** Whether the forest's roots are the model's own, so that a node's route to its root means something. */
  readonly rooted: boolean;
  /** Whether the edge is one of those that give a drawing without coordinates its shape. */
  inShape(edge: number): boolean;
  readonly layout: Layout;
  readonly map: MapKeys;
  readonly outlines: NonNullable<NetworkInput["outlines"]>;
  /** The nodes that get no dot and no name. */
  readonly junctions: ReadonlySet<number>;
  readonly edgeKinds: readonly EdgeKind[];
  readonly nodeKinds: readonly NodeKind[];
  /** What the legend calls each kind; one without a word is not explained. */
  readonly words: Partial<Record<EdgeKind | NodeKind, string>>;
}

const WORDS: Scene["words"] = {
  chosen: "chosen edge",
  unused: "unused edge",
  root: "root",
  outside: "not in the tree",
};
/** A node of several kinds is drawn as the last. */
const MARKS: readonly NodeKind[] = ["outside", "plain", "forgone", "marked", "critical", "root"];

export function buildScene(input: NetworkInput): Scene {
  const { graph, result } = input;
  const view = viewOf(input);
  const { present, nodes = {}, positions = [], geographic = false } = view;
  const index = indexNodes(graph);
  const tree = treeOfResult(graph, result.edges);
  const chosen = tree.toMask(graph.edgeCount);
  const edgeKinds = Array.from(chosen, (now, e): EdgeKind => {
    if (present && tree.length > 0 && now !== Number(present[e])) return now ? "closed" : "opened";
    return now ? "chosen" : "unused";
  });
  for (const [kind, rows] of Object.entries(view.edges ?? {}))
    for (const row of rows) edgeKinds[row - 1] = kind as EdgeKind;

  const roots = (nodes.root ?? []).map((id) => index.get(id, "roots"));
  // Without a tree, the graph's own edges give the drawing its shape.
  const shape = tree.length > 0 ? tree.sorted() : Int32Array.from(chosen.keys());
  const forest = rootForest(graph, shape, roots);
  // A failure cuts the tree into pieces, which make more sense where they stood before it.
  const earlier = view.edges?.failing?.length ? present?.flatMap((isIn, e) => (isIn ? e : [])) : undefined;
  const drawn = earlier ? rootForest(graph, Int32Array.from(earlier), roots) : forest;
  const nodeKinds = Array<NodeKind>(graph.nodeCount).fill(tree.length > 0 || nodes.plain ? "outside" : "plain");
  for (const e of tree.sorted()) nodeKinds[graph.tail[e]] = nodeKinds[graph.head[e]] = "plain";
  for (const kind of MARKS) for (const id of nodes[kind] ?? []) nodeKinds[index.get(id, "view.nodes")] = kind;
  const places = new Map(positions.map((place, i) => [index.get(place.node, `positions[${i}].node`), place]));
  const names = nodeKinds.map((_, v) => String(nodeId(graph, v)));
  for (const [id, name] of view.names ?? []) if (name !== String(id)) names[index.get(id, "view.names")] += ` ${name}`;
  const map = mapKeysOf(input);
  const bends = map.edges?.flatMap(({ path }) => path?.slice(1, -1) ?? []) ?? [];
  const areas = (map.border ?? map.obstacles ?? []).flat(2);

  return {
    graph,
    view,
    chosen: result.edges.map(({ row }) => row - 1),
    index,
    names,
    forest,
    inShape: (edge) => (earlier ? present?.[edge] === true : chosen[edge] === 1),
    rooted: roots.length > 0 && tree.length > 0,
    layout: layOut(graph, drawn, places, geographic, { bends, areas }),
    map,
    outlines: input.outlines ?? [],
    junctions: new Set(view.junctions?.map((id) => index.get(id, "view.junctions"))),
    edgeKinds,
    nodeKinds,
    words: { ...WORDS, ...view.legend },
  };
}
