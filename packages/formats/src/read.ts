import { type FormatPlugin, InputError, type Instance, type Source } from "@tree-admm/core";
import { checkLimits } from "./limits.js";
import type { ReadInstanceOptions } from "./options.js";
import { capmstFormat } from "./readers/capmst.js";
import { jsonFormat } from "./readers/json.js";
import { stpFormat } from "./readers/stp.js";
import { tsplibFormat } from "./readers/tsplib.js";
import { quoted } from "./text/messages.js";

/** In the order of detection: the more particular first. */
export const formatPlugins: readonly FormatPlugin[] = [jsonFormat, stpFormat, tsplibFormat, capmstFormat];

function chooseFormat(source: Source, { format, formats = [] }: ReadInstanceOptions): FormatPlugin {
  const all = [...formats.filter((plugin) => !formatPlugins.includes(plugin)), ...formatPlugins];
  const chosen = all.find((plugin) => (format === undefined ? plugin.detect(source) : plugin.name === format));
  if (chosen) return chosen;
  const names = all.map(({ name }) => name).join(", ");
  if (format !== undefined) throw new InputError(`unknown format ${quoted(format)}; choose from ${names}`);
  if (source.text.trim() === "") throw new InputError("the file is empty");
  throw new InputError(`the content is in none of the known formats: ${names}`);
}

/** Reads an instance in the format that its content shows. The instance's model validates it later. */
export async function readInstance(
  source: Source,
  options: ReadInstanceOptions = {},
): Promise<{ instance: Instance; format: FormatPlugin }> {
  const format = chooseFormat(source, options);
  const instance = await format.read(source, options);
  checkLimits(instance);
  return { instance, format };
}
