import { type ModelEnvironment, type ModelPlugin, warnOnce } from "@tree-admm/core";
import { withQuantities } from "../shared/quantities.js";
import { withUnits } from "../shared/units.js";
import { hopAgents, networkAgents } from "./agents/plugin.js";
import { hopDeclaration, networkDeclaration } from "./declaration.js";
import { BAND_WIDTH, hasSeveralBands } from "./milp/bands.js";
import { formulateNetwork, requireRows } from "./milp/formulate.js";
import { Tangents } from "./milp/tangents.js";
import { modelOf } from "./model.js";
import { compileNetwork, type NetworkProblem, routedCommodities } from "./problem.js";
import { summarizeNetwork } from "./result/summary.js";
import { hopInstanceSchema, networkInstanceSchema } from "./schema.js";

function programOf(problem: NetworkProblem, { warn = warnOnce }: ModelEnvironment) {
  requireRows(problem, "export");
  const tangents = new Tangents(problem.loads);
  if (hasSeveralBands(problem.loads)) {
    warn(
      `the loads differ by a factor of over ${BAND_WIDTH}, so the program and a solver's tolerances can overlook small ones beside large ones; its optimum is a lower bound, and --exact checks the tree`,
    );
  }
  if (problem.resistances && tangents.error > 0) {
    const percent = Math.ceil(1e4 * tangents.error) / 100;
    warn(
      `the program underrates the flow cost by up to ${percent}%, so its optimum is a lower bound; --exact closes that gap`,
    );
  }
  return formulateNetwork(problem, routedCommodities(problem, false), {}, tangents);
}

const shared = (model: NetworkProblem["model"]): Pick<ModelPlugin, "create" | "summarize" | "formulate"> => ({
  create: (instance, environment) =>
    withUnits(withQuantities(modelOf(compileNetwork(instance, environment, model)), instance), instance),
  summarize: summarizeNetwork,
  formulate: (instance, environment = {}) => programOf(compileNetwork(instance, environment, model), environment),
});

export const hopPlugin: ModelPlugin = {
  ...hopDeclaration,
  ...shared("hop"),
  schema: hopInstanceSchema,
  agents: hopAgents,
};

export const networkPlugin: ModelPlugin = {
  ...networkDeclaration,
  ...shared("network"),
  schema: networkInstanceSchema,
  agents: networkAgents,
};
