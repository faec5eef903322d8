import type { ModelDeclaration } from "@tree-admm/core";
import { countFlag } from "../shared/flags.js";
import { RADIAL_FLAGS } from "./flags.js";
import type { FeederOptions } from "./generate.js";
import { viewFeeder } from "./view.js";

export const radialDeclaration = {
  name: "radial",
  description: "The radial configuration of a distribution feeder with the least AC loss",
  shape: "feeder",
  edgeKey: "branches",
  options: { formulations: ["flow"], backend: true, preset: true, exact: true },
  flags: RADIAL_FLAGS,
  generators: [
    {
      name: "feeder",
      description: "a distribution feeder with tie switches",
      flags: [
        { name: "buses", alias: "--nodes", type: "integer", least: 2, default: 50, description: "how many buses" },
        countFlag("ties", 0, "how many open tie switches (default: one for every 8 buses)"),
        countFlag("sources", 1, "how many substations (default: one for every 150 buses)"),
      ],
      generate: async (options) => (await import("./generate.js")).generateFeeder(options as FeederOptions),
    },
  ],
  view: viewFeeder,
} as const satisfies ModelDeclaration;
