import { UsageError } from "../exit.js";
import type { ProjectFlags } from "../flags/project.js";
import { flagOf } from "../flags/values.js";
import { inFile } from "../input/blame.js";
import { loadInstance } from "../input/instance.js";
import { weightedGraphOf } from "../input/weighted-graph.js";
import { checkDestinations, deliver } from "../output/deliver.js";
import { Registry } from "../plugins/registry.js";
import { projectOnce } from "../solve/project-once.js";

/** JSON where it is JSON, else text. */
function parseValue(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

function optionsOf({ root = [], hops, maxDegree, diameter, option = [] }: ProjectFlags) {
  const options = new Map<string, unknown>();
  const origins = new Map<string, string>();
  const set = (key: string, value: unknown, flag: string): void => {
    if (value === undefined) return;
    if (options.has(key)) throw new UsageError(`${flag}: already given by ${origins.get(key)}`);
    options.set(key, value);
    origins.set(key, flag);
  };
  if (root.length > 1) set("roots", root, "--root");
  else set("root", root[0], "--root");
  for (const [key, value] of Object.entries({ hops, maxDegree, diameter })) set(key, value, flagOf(key));
  for (const pair of option) {
    const [, key, value] = /^(\w+)=(.*)$/s.exec(pair) ?? [];
    if (key === undefined) throw new UsageError(`--option: expected key=value, not ${JSON.stringify(pair)}`);
    set(key, parseValue(value), `--option ${key}`);
  }
  return { options: Object.fromEntries(options), origins };
}

export async function project(file: string, flags: ProjectFlags): Promise<void> {
  checkDestinations(flags, [file]);
  const { options, origins } = optionsOf(flags);
  const registry = await Registry.load(flags.plugin);
  const plugin = await registry.projection(flags.onto);
  // Here these four are the projection's options, not the instance's.
  const { root: _root, hops: _hops, maxDegree: _maxDegree, diameter: _diameter, ...reading } = flags;
  const loaded = await loadInstance(file, reading, registry);
  const { graph, weights } = await inFile(file, () => weightedGraphOf(loaded.instance, registry));
  const result = await inFile(file, () => projectOnce(plugin, graph, weights, options), origins);
  await deliver({ result, loaded, model: { graph }, settings: { onto: plugin.name, ...options } }, flags);
}
