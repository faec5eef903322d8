import type { FormatPlugin, Instance, Source } from "@tree-admm/core";
import { checkLimits, readCommodities, readInstance } from "@tree-admm/formats";
import { beforeDeadline } from "../deadline.js";
import type { InstanceFlags } from "../flags/instance.js";
import type { Registry } from "../plugins/registry.js";
import { amend, refuseIdleDefaults } from "./amend.js";
import { fileLabel, inFile, type Origins } from "./blame.js";
import { readSource, warningsAbout } from "./source.js";

export interface Loaded {
  readonly file: string;
  /** An instance that was put together from agents' shares has neither of these two. */
  readonly source?: Source;
  readonly format?: FormatPlugin;
  /** With the flags merged in. Its model has yet to validate it. */
  readonly instance: Instance;
  /** For `inFile`. */
  readonly origins: Origins;
}

async function loadCommodities(file: string, instance: Instance, flags: InstanceFlags): Promise<unknown> {
  const source = await readSource(file, flags);
  return inFile(file, () => readCommodities(source, { instance, warn: warningsAbout(file, flags) }));
}

/** Reads a file in any format, and adds what the flags say about the problem. */
export async function loadInstance(
  file: string,
  flags: InstanceFlags,
  registry: Registry,
  deadline?: number,
): Promise<Loaded> {
  const { format, cost, nodeId, sheet, decimal, model, directed, commodities } = flags;
  if (format !== undefined) await registry.format(format);
  if (model !== undefined) await registry.model(model, "--model");
  const source = await beforeDeadline(deadline, () => readSource(file, flags));
  const warn = warningsAbout(file, flags);
  const formats = await registry.formats();
  const options = { format, formats, cost, nodeId, sheet, decimal, model, directed, warn };
  const read = await inFile(file, () => beforeDeadline(deadline, () => readInstance(source, options)));
  const { instance, origins } = amend(read.instance, flags);
  if (commodities !== undefined) {
    instance.commodities = await loadCommodities(commodities, read.instance, flags);
    origins.set("commodities", fileLabel(commodities));
    await inFile(commodities, () => checkLimits(instance));
  }
  refuseIdleDefaults(instance, flags);
  return { file, source, format: read.format, instance, origins };
}
