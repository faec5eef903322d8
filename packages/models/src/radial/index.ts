import { EdgeList, type ModelPlugin } from "@tree-admm/core";
import { createEvaluator } from "./evaluator.js";
import { explainFeeder } from "./explain.js";
import { compileFeeder } from "./feeder.js";
import { planFeeder } from "./strategy.js";
import { summarizeFeeder } from "./summary.js";

export type { RadialDetails } from "./details.js";
export { type FeederOptions, generateFeeder } from "./generate.js";
export { type RadialInstance, radialInstanceSchema } from "./schema.js";

export const radialPlugin: ModelPlugin = {
  name: "radial",
  description: "The radial configuration of a distribution feeder with the least AC loss",
  create(instance, { ignoreLimits }) {
    const feeder = compileFeeder(instance, ignoreLimits);
    const present = new EdgeList(feeder.graph.edgeCount);
    present.assignMask(feeder.present);
    return {
      name: "radial",
      graph: feeder.graph,
      present,
      evaluate: createEvaluator(feeder),
      explain: (tree) => explainFeeder(feeder, tree),
      plan: (run) => planFeeder(feeder, run),
    };
  },
  summarize: summarizeFeeder,
};
