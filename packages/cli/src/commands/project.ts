import { InputError, type Result } from "@tree-admm/core";
import type { ProjectFlags } from "../flags/project.js";
import { inFile } from "../input/blame.js";
import { loadInstance } from "../input/instance.js";
import { flagOfOption, optionsOfFlags, optionsOfInstance } from "../input/projection-options.js";
import { weightedGraphOf } from "../input/weighted-graph.js";
import { checkDestinations, deliver } from "../output/deliver.js";
import { Registry } from "../plugins/registry.js";
import { projectOnce } from "../solve/project-once.js";

export async function project(file: string, flags: ProjectFlags): Promise<void> {
  checkDestinations(flags, [file]);
  const { options, origins } = optionsOfFlags(flags);
  const registry = await Registry.load(flags.plugin);
  const plugin = await registry.projection(flags.onto);
  // Here these four are the projection's options, not the instance's.
  const { root: _root, hops: _hops, maxDegree: _maxDegree, diameter: _diameter, ...reading } = flags;
  const loaded = await loadInstance(file, reading, registry);
  const { graph, weights } = await inFile(file, () => weightedGraphOf(loaded.instance));
  const all = { ...optionsOfInstance(loaded.instance, flags), ...options };
  const run = (): Result => {
    try {
      return projectOnce(plugin, graph, weights, all);
    } catch (error) {
      // An option that is missing came from no flag, but a flag is the cure.
      if (!(error instanceof InputError) || !error.place?.match(/^\w+$/) || all[error.place] !== undefined) throw error;
      throw new InputError(error.problem, flagOfOption(error.place));
    }
  };
  const result = await inFile(file, run, origins);
  await deliver({ result, loaded, model: { graph }, settings: { onto: plugin.name, ...options } }, flags);
}
