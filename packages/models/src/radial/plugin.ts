import { EdgeList, type ModelPlugin } from "@tree-admm/core";
import { radialAgents } from "./agents/plugin.js";
import { formulateFeeder } from "./bound/program.js";
import { radialDeclaration } from "./declaration.js";
import { createEvaluator } from "./evaluation/evaluator.js";
import { compileFeeder } from "./feeder/feeder.js";
import { feederContingencies } from "./restoration/contingencies.js";
import { explainFeeder } from "./result/explain.js";
import { summarizeFeeder } from "./result/summary.js";
import { radialInstanceSchema } from "./schema.js";
import { planFeeder } from "./search/strategy.js";

export const radialPlugin: ModelPlugin = {
  ...radialDeclaration,
  schema: radialInstanceSchema,
  agents: radialAgents,
  create(instance, { ignoreLimits }) {
    const feeder = compileFeeder(instance, ignoreLimits);
    const present = new EdgeList(feeder.graph.edgeCount);
    present.assignMask(feeder.present);
    return {
      name: "radial",
      options: radialDeclaration.options,
      graph: feeder.graph,
      present,
      evaluate: createEvaluator(feeder),
      explain: (tree) => explainFeeder(feeder, tree),
      plan: (run) => planFeeder(feeder, run),
    };
  },
  formulate: (instance, { ignoreLimits } = {}) => formulateFeeder(compileFeeder(instance, ignoreLimits)),
  summarize: summarizeFeeder,
  contingencies: (instance) => feederContingencies(instance),
};
