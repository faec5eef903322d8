import { type GeneratorFlag, InputError, type ModelDeclaration } from "@tree-admm/core";
import { countFlag, hopsFlag, refuseIdleDefault, shareFlag } from "../shared/flags.js";
import { HOP_FLAGS, NETWORK_FLAGS } from "./flags.js";
import { checkLoads } from "./table-flags.js";
import { viewNetwork } from "./view.js";

const GENERATOR_FLAGS: readonly GeneratorFlag[] = [
  { name: "nodes", alias: "-n", type: "integer", least: 2, description: "how many nodes (default: 20)" },
  { ...shareFlag("density", "the chance that a pair of nodes has an edge"), alias: "-p" },
  countFlag("commodities", 0, "how many pairs need a route; 0 makes node 1 the root (default: 5)"),
  { ...hopsFlag, description: "the most edges on a route (default: 4)" },
];

export const hopDeclaration = {
  name: "hop",
  description: "The cheapest spanning tree within limits on hops, degree and diameter",
  shape: "graph",
  options: { formulations: ["path", "layered", "flow"], backend: true, preset: true, exact: true },
  flags: HOP_FLAGS,
  checkFlags(instance, { hops }) {
    if (hops !== undefined) refuseIdleDefault("hops", instance.commodities, "commodity");
  },
  generators: [
    {
      name: "random",
      description: "a hop instance on a connected random graph with uniform costs",
      flags: GENERATOR_FLAGS,
      generate: async (options) => (await import("./generate.js")).generateRandomGraph(options),
    },
    {
      name: "euclidean",
      description: "a hop instance on random points, with distances as costs",
      flags: GENERATOR_FLAGS,
      generate: async (options) => (await import("./generate.js")).generateEuclideanGraph(options),
    },
  ],
  view: viewNetwork,
} as const satisfies ModelDeclaration;

export const networkDeclaration = {
  name: "network",
  description: "The hop model with loads, capacities, cable types, flow and routing costs, and your own terms",
  shape: "graph",
  extends: "hop",
  options: hopDeclaration.options,
  flags: NETWORK_FLAGS,
  checkFlags(instance, values, context) {
    hopDeclaration.checkFlags(instance, values);
    if (values.lossPrice !== undefined && !values.cables) throw new InputError("needs --cables", "--loss-price");
    checkLoads(instance, values, context);
  },
  view: viewNetwork,
} as const satisfies ModelDeclaration;
