import {
  InputError,
  type Model,
  type ModelEnvironment,
  type ModelPlugin,
  type Result,
  type SolveOptions,
  solveModel,
} from "@tree-admm/core";
import { hopPlugin } from "./hop/index.js";
import { quadraticPlugin } from "./quadratic/index.js";
import { radialPlugin } from "./radial/index.js";
import { sensorPlugin } from "./sensor/index.js";
import { steinerPlugin } from "./steiner/index.js";

const MODELS: readonly ModelPlugin[] = [hopPlugin, radialPlugin, steinerPlugin, sensorPlugin, quadraticPlugin];

/** Validates an instance and builds the model that its key `model` names. */
export function createModel(instance: object, environment: ModelEnvironment = {}): Model {
  const name = (instance as { model?: unknown } | null)?.model;
  const plugin = MODELS.find((model) => model.name === name);
  if (plugin) return plugin.create(instance, environment);
  const found = name === undefined ? "is missing" : `cannot be ${JSON.stringify(name)}`;
  throw new InputError(`${found}; the models are ${MODELS.map((model) => model.name).join(", ")}`, "model");
}

/** Finds the best tree for an instance given as plain data. */
export async function solve(instance: object, options: SolveOptions & ModelEnvironment = {}): Promise<Result> {
  const model = createModel(instance, options);
  try {
    return await solveModel(model, options);
  } finally {
    model.dispose?.();
  }
}
