import { type FormatPlugin, InputError, type Instance, type Source } from "@tree-admm/core";
import { feederFormats } from "./feeders/index.js";
import { checkLimits } from "./limits.js";
import type { ReadInstanceOptions } from "./options.js";
import { capmstFormat } from "./readers/capmst.js";
import { csvFormat } from "./readers/csv.js";
import { gmlFormat } from "./readers/gml.js";
import { graphmlFormat } from "./readers/graphml.js";
import { jsonFormat } from "./readers/json.js";
import { nodeLinkFormat } from "./readers/node-link.js";
import { sndlibFormat } from "./readers/sndlib.js";
import { stpFormat } from "./readers/stp.js";
import { tsplibFormat } from "./readers/tsplib.js";
import { xlsxFormat } from "./readers/xlsx.js";
import { containerOf } from "./text/binary.js";
import { quoted } from "./text/messages.js";

/** In the order of detection: the more particular first. */
export const formatPlugins: readonly FormatPlugin[] = [
  xlsxFormat,
  ...feederFormats,
  nodeLinkFormat,
  jsonFormat,
  graphmlFormat,
  gmlFormat,
  sndlibFormat,
  stpFormat,
  tsplibFormat,
  capmstFormat,
  csvFormat,
];

/** The built-in formats that heed each option. */
const HEEDED_BY = [
  ["cost", "--cost", [csvFormat, xlsxFormat, graphmlFormat, gmlFormat, nodeLinkFormat, sndlibFormat]],
  ["nodeId", "--node-id", [csvFormat, xlsxFormat, graphmlFormat, gmlFormat, nodeLinkFormat]],
  ["decimal", "--decimal", [csvFormat, xlsxFormat]],
  ["sheet", "--sheet", [xlsxFormat]],
] as const;

function checkOptionsApply(format: FormatPlugin, options: ReadInstanceOptions): void {
  if (!formatPlugins.includes(format)) return;
  for (const [option, flag, formats] of HEEDED_BY) {
    if (options[option] === undefined || formats.includes(format)) continue;
    throw new InputError(`${flag} does not apply to the ${format.name} format`);
  }
}

function whyUnreadable({ bytes, text }: Source, known: string): string {
  const container = containerOf(bytes);
  if (container === "gzip") return "the file is compressed with gzip; unpack it first";
  if (container === "xls")
    return "this is an old .xls or a password-protected workbook; save it as plain .xlsx or as CSV";
  if (text === "" && bytes.length > 4) return "the file is binary, and in no known format";
  return text.trim() === "" ? "the file is empty" : `the content is in none of the known formats: ${known}`;
}

function chooseFormat(source: Source, { format, formats = [] }: ReadInstanceOptions): FormatPlugin {
  const all = [...formats.filter((plugin) => !formatPlugins.includes(plugin)), ...formatPlugins];
  const chosen = all.find((plugin) => (format === undefined ? plugin.detect(source) : plugin.name === format));
  if (chosen) return chosen;
  const known = all.map(({ name }) => name).join(", ");
  throw new InputError(
    format === undefined ? whyUnreadable(source, known) : `unknown format ${quoted(format)}; choose from ${known}`,
  );
}

/** Reads an instance in the format that its content shows. The instance's model validates it later. */
export async function readInstance(
  source: Source,
  options: ReadInstanceOptions = {},
): Promise<{ instance: Instance; format: FormatPlugin }> {
  const format = chooseFormat(source, options);
  checkOptionsApply(format, options);
  const instance = await format.read(source, options);
  checkLimits(instance);
  if (options.directed && instance.directed !== true) {
    throw new InputError("the file describes an undirected graph, so --directed does not apply");
  }
  return { instance, format };
}
