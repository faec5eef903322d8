import { check as evaluate } from "@tree-admm/core";
import type { InstanceFlags } from "../flags/instance.js";
import type { OutputFlags } from "../flags/output.js";
import { inFile } from "../input/blame.js";
import { loadInstance } from "../input/instance.js";
import { loadResult } from "../input/source.js";
import { openJob } from "../job.js";
import { checkDestinations, deliver } from "../output/deliver.js";
import { Registry } from "../plugins/registry.js";

interface CheckFlags extends InstanceFlags, OutputFlags {
  readonly ignoreLimits?: boolean;
}

export async function check(file: string, resultFile: string | undefined, flags: CheckFlags): Promise<void> {
  const { plugin: plugins = [], ignoreLimits } = flags;
  checkDestinations(flags, [file, resultFile, flags.commodities]);
  const loaded = await loadInstance(file, flags, await Registry.load(plugins));
  const job = { instance: loaded.instance, plugins, ignoreLimits, options: {} };
  const { model, plugin } = await inFile(file, () => openJob(job), loaded.origins);
  const saved = resultFile === undefined ? undefined : await loadResult(resultFile);
  const result = await inFile(resultFile ?? file, () => evaluate(model, saved));
  await deliver({ result, loaded, model, plugin }, flags);
}
