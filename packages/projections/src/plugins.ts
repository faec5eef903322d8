import { type Graph, InputError, type Projection, type ProjectionPlugin } from "@tree-admm/core";
import { arborescence } from "./arborescence.js";
import { binary } from "./binary.js";
import { hopPath } from "./hop-path.js";
import { checkCount } from "./kernels/checks.js";
import { OptionReader } from "./option-reader.js";
import { spanningTree } from "./spanning-tree.js";

interface Entry extends Omit<ProjectionPlugin, "prepare"> {
  readonly options: readonly string[];
  build(graph: Graph, read: OptionReader): Projection;
}

const ENTRIES: readonly Entry[] = [
  {
    name: "spanning-tree",
    description: "Spanning trees of an undirected graph",
    exact: true,
    options: [],
    build: (graph) => spanningTree(graph),
  },
  {
    name: "arborescence",
    description: "Spanning trees whose arcs point away from a root",
    exact: true,
    options: ["root"],
    build: (graph, read) => arborescence(graph, { root: read.node("root") }),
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
];

function toPlugin({ name, description, exact, options: known, build }: Entry): ProjectionPlugin {
  return {
    name,
    description: known.length > 0 ? `${description} (${known.join(", ")})` : description,
    exact,
    prepare(graph, options = {}) {
      const unknown = Object.keys(options).find((key) => options[key] !== undefined && !known.includes(key));
      if (unknown !== undefined) {
        throw new InputError(`is not an option of ${name}, which takes ${known.join(", ") || "none"}`, unknown);
      }
      if (graph.nodeCount === 0) throw new InputError("the graph has no nodes");
      return build(graph, new OptionReader(graph, options));
    },
  };
}

/** Every projection of this package by name, taking options as users write them. */
export const projectionPlugins: readonly ProjectionPlugin[] = ENTRIES.map(toPlugin);
