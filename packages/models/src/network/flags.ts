import type { DraftInstance, ModelFlag } from "@tree-admm/core";
import { countFlag, fixedEdgeFlags, hopsFlag, listOf, maxDegreeFlag } from "../shared/flags.js";
import { parseNamedPart } from "../shared/named-part.js";
import { TABLE_FLAGS } from "./table-flags.js";

/**
 * In `hop`, on an undirected graph, a root and commodities stand in place of each other. That stays so when further
 * flags make it a `network`, unless they bring a use for the root.
 */
const isEitherOr = ({ model }: DraftInstance, earlier: Readonly<Record<string, unknown>>): boolean =>
  model !== "network" &&
  !["depth", "maxDistance", "maxFeeders", "strings", "capacity", "cables", "loads", "terminal"].some(
    (name) => name in earlier,
  );

export const HOP_FLAGS: readonly ModelFlag[] = [
  hopsFlag,
  {
    name: "root",
    type: "node",
    repeatable: true,
    description: "the node that feeds all others, such as a plant or a substation; several each get a tree",
    action: "Make it the root",
    apply(instance, roots: string[], earlier) {
      delete instance.root;
      delete instance.roots;
      if (isEitherOr(instance, earlier) && (roots.length > 1 || !instance.directed)) delete instance.commodities;
      Object.assign(instance, roots.length > 1 ? { roots } : { root: roots[0] });
    },
  },
  {
    name: "commodities",
    type: "pairs",
    description: "the pairs of nodes that need a short route",
    apply(instance, commodities, earlier) {
      instance.commodities = commodities;
      if (!isEitherOr(instance, earlier) || earlier.root !== undefined || instance.directed) return;
      delete instance.root;
      delete instance.roots;
    },
  },
  maxDegreeFlag,
  countFlag("diameter", 1, "the most hops between any two nodes"),
];

const ownParts = (name: string, key: string, description: string): ModelFlag => ({
  name,
  key,
  type: "text",
  placeholder: "name[:key=value,...]",
  repeatable: true,
  description,
  apply(instance, parts: string[]) {
    instance[key] = [...listOf(instance[key]), ...parts.map((part) => parseNamedPart(part, `--${name}`))];
  },
});

export const NETWORK_FLAGS: readonly ModelFlag[] = [
  countFlag("depth", 1, "the most hops from a root, beside commodities"),
  {
    name: "maxDistance",
    type: "number",
    placeholder: "length",
    least: 0,
    description: "the longest route from a root to a node",
  },
  countFlag("maxFeeders", 1, "the most edges at each root"),
  { name: "noCrossings", type: "switch", description: "no two edges cross" },
  {
    name: "clearance",
    type: "number",
    placeholder: "length",
    least: 0,
    description: "the least distance from an edge to a node that it passes",
  },
  { name: "strings", type: "switch", description: "no node but a root has more than two edges" },
  { name: "capacity", type: "number", placeholder: "flow", least: 0, description: "the most flow on any edge" },
  {
    name: "terminal",
    key: "terminals",
    type: "node",
    repeatable: true,
    description: "a node that the tree must contain",
  },
  { name: "budget", type: "number", placeholder: "cost", least: 0, description: "the most that the tree may cost" },
  ...TABLE_FLAGS,
  ...HOP_FLAGS,
  ...fixedEdgeFlags,
  ownParts("within", "within", "a projection whose set the tree must lie in"),
  { ...ownParts("term", "terms", "a plugin's term"), needsPlugin: true },
];
