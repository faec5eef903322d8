import { type Graph, InputError, type Projection, type ProjectionPlugin } from "@tree-admm/core";
import { arborescence } from "./arborescence.js";
import { binary } from "./binary.js";
import { degreeBoundedTree } from "./degree-bounded-tree.js";
import { depthBoundedTree } from "./depth-bounded-tree.js";
import { diameterBoundedTree } from "./diameter-bounded-tree.js";
import type { FixedEdges } from "./fixed-edges.js";
import { hopPath } from "./hop-path.js";
import { checkCount } from "./kernels/checks.js";
import { type MultiRootOptions, multiRootArborescence, multiRootForest } from "./multi-root.js";
import { OptionReader } from "./option-reader.js";
import { spanningForest } from "./spanning-forest.js";
import { spanningTree } from "./spanning-tree.js";
import { steinerTree } from "./steiner-tree.js";
import { twoEdgeConnected } from "./two-edge-connected.js";

interface ProjectionEntry extends Omit<ProjectionPlugin, "prepare"> {
  readonly options: readonly string[];
  /** Whether each member is one tree, whatever the options. */
  readonly connected?: boolean;
  /** `inherited` are the roots of the instance that names the projection. */
  build(graph: Graph, read: OptionReader, inherited: readonly number[]): Projection;
}

const FIXED = ["forced", "forbidden"];

function fixed(read: OptionReader): FixedEdges {
  return { forced: read.edges("forced"), forbidden: read.edges("forbidden") };
}

function roots(read: OptionReader, inherited: readonly number[]): readonly number[] | undefined {
  const [one, several] = [read.node("root"), read.nodes("roots")];
  if (one !== undefined && several) throw new InputError("give either root or roots", "roots");
  const own = one === undefined ? several : [one];
  return own ?? (inherited.length > 0 ? inherited : undefined);
}

function multiRoot(read: OptionReader, inherited: readonly number[]): MultiRootOptions {
  return { roots: roots(read, inherited), openingCost: read.perNode("openingCost", Infinity), ...fixed(read) };
}

const ENTRIES: readonly ProjectionEntry[] = [
  {
    name: "spanning-tree",
    description: "Spanning trees of an undirected graph",
    exact: true,
    options: FIXED,
    build: (graph, read, inherited) =>
      inherited.length > 1
        ? multiRootForest(graph, { roots: inherited, ...fixed(read) })
        : spanningTree(graph, fixed(read)),
  },
  {
    name: "arborescence",
    description: "Spanning trees whose arcs point away from a root",
    exact: true,
    options: ["root", ...FIXED],
    build(graph, read, inherited) {
      const given = roots(read, inherited) ?? [];
      if (given.length > 1) return multiRootArborescence(graph, { roots: given, ...fixed(read) });
      return arborescence(graph, { root: given[0], ...fixed(read) });
    },
  },
  {
    name: "spanning-forest",
    description: "Forests with a given, bounded or free number of trees",
    exact: true,
    options: ["trees", "maxTrees", ...FIXED],
    build: (graph, read) =>
      spanningForest(graph, { trees: read.number("trees"), maxTrees: read.number("maxTrees"), ...fixed(read) }),
  },
  {
    name: "multi-root-forest",
    description: "Forests with one root in each tree",
    exact: true,
    options: ["root", "roots", "openingCost", ...FIXED],
    build: (graph, read, inherited) => multiRootForest(graph, multiRoot(read, inherited)),
  },
  {
    name: "multi-root-arborescence",
    description: "Forests whose arcs point away from their roots",
    exact: true,
    options: ["root", "roots", "openingCost", ...FIXED],
    build: (graph, read, inherited) => multiRootArborescence(graph, multiRoot(read, inherited)),
  },
  {
    name: "binary",
    description: "All sets of edges",
    exact: true,
    options: [],
    build: (graph) => binary(graph.edgeCount),
  },
  {
    name: "hop-path",
    description: "Sets of edges that contain a route of few hops",
    exact: true,
    options: ["from", "to", "hops"],
    build(graph, read) {
      const hops = read.number("hops") ?? read.missing("hops");
      checkCount(hops, 0, "hops");
      return hopPath(graph, {
        from: read.node("from") ?? read.missing("from"),
        to: read.node("to") ?? read.missing("to"),
        hops,
      });
    },
  },
  {
    name: "degree-bounded-tree",
    description: "Spanning trees with few edges at each node",
    exact: false,
    options: ["maxDegree", "root", "roots", ...FIXED],
    build: (graph, read, inherited) =>
      degreeBoundedTree(graph, {
        maxDegree: read.perNode("maxDegree", Infinity) ?? read.missing("maxDegree"),
        roots: roots(read, inherited),
        ...fixed(read),
      }),
  },
  {
    name: "depth-bounded-tree",
    description: "Spanning trees with every node within few hops of a root",
    exact: false,
    options: ["hops", "root", "roots", ...FIXED],
    build: (graph, read, inherited) =>
      depthBoundedTree(graph, {
        roots: roots(read, inherited) ?? read.missing("root"),
        hops: read.number("hops") ?? read.missing("hops"),
        ...fixed(read),
      }),
  },
  {
    name: "diameter-bounded-tree",
    description: "Spanning trees with few hops between any two nodes",
    exact: false,
    options: ["diameter", ...FIXED],
    connected: true,
    build: (graph, read) =>
      diameterBoundedTree(graph, { diameter: read.number("diameter") ?? read.missing("diameter"), ...fixed(read) }),
  },
  {
    name: "steiner-tree",
    description: "Trees that reach the terminals and pay for the prizes left out",
    exact: false,
    options: ["terminals", "prizes", "root", ...FIXED],
    connected: true,
    build: (graph, read) =>
      steinerTree(graph, {
        terminals: read.nodes("terminals"),
        prizes: read.perNode("prizes", 0),
        root: read.node("root"),
        ...fixed(read),
      }),
  },
  {
    name: "two-edge-connected",
    description: "Spanning subgraphs that survive the loss of any one edge",
    exact: false,
    options: FIXED,
    build: (graph, read) => twoEdgeConnected(graph, fixed(read)),
  },
];

function toPlugin({ name, description, exact, options: known, connected, build }: ProjectionEntry): ProjectionPlugin {
  return {
    name,
    description: known.length > 0 ? `${description} (${known.join(", ")})` : description,
    exact,
    prepare(graph, options = {}, { roots: inherited } = { roots: [] }) {
      const unknown = Object.keys(options).find((key) => options[key] !== undefined && !known.includes(key));
      if (unknown !== undefined) {
        throw new InputError(`is not an option of ${name}, which takes ${known.join(", ") || "none"}`, unknown);
      }
      if (graph.nodeCount === 0) throw new InputError("the graph has no nodes");
      if (connected && inherited.length > 1) {
        throw new InputError(`${name} holds single trees, but ${inherited.length} roots make a forest`);
      }
      return build(graph, new OptionReader(graph, options), inherited);
    },
  };
}

/** Every projection of this package by name, taking options as users write them. */
export const projectionPlugins: readonly ProjectionPlugin[] = ENTRIES.map(toPlugin);
