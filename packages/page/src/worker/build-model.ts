import { InputError, type Instance, type ModelPlugin, type Warn } from "@tree-admm/core";
import { modelPlugins } from "@tree-admm/models";
import { usesBackend } from "@tree-admm/models/catalog";
import { loadBackend } from "@tree-admm/qp-backends/native";
import type { SearchTask } from "../protocol.js";

export const pluginOf = ({ model }: Instance): ModelPlugin | undefined =>
  Object.values(modelPlugins).find(({ name }) => name === model);

/** Validates the instance. */
export async function buildModel({ instance, environment }: Pick<SearchTask, "instance" | "environment">, warn: Warn) {
  const plugin = pluginOf(instance);
  if (!plugin)
    throw new InputError(`the page has no model ${JSON.stringify(instance.model)}; plugins need the command`);
  const backend = usesBackend(plugin, {}) ? await loadBackend() : undefined;
  return { plugin, backend, model: plugin.create(instance, { ...environment, backend, warn }) };
}
