import {
  type DraftInstance,
  type FormatPlugin,
  InputError,
  type Instance,
  type Source,
  warnOfUnknownOptions,
} from "@tree-admm/core";
import { feederFormats } from "./feeders/index.js";
import { mapFlags, readFlags } from "./flags/index.js";
import { binaryMapFormats, geojsonFormat } from "./gis/formats.js";
import type { MapSource } from "./gis/layers/layer.js";
import type { MapFeatures } from "./gis/plan/features.js";
import { readMap, withAreas } from "./gis/read-map.js";
import { checkColumnKeys } from "./graph/names.js";
import { asksForNetwork } from "./graph/network-keys.js";
import { checkLimits } from "./limits.js";
import type { ReadInstanceOptions } from "./options.js";
import { capmstFormat } from "./readers/capmst.js";
import { csvFormat } from "./readers/csv.js";
import { foreignFormat, namingForeignFormats, unmarkedFormat } from "./readers/foreign.js";
import { gexfFormat } from "./readers/gexf.js";
import { gmlFormat } from "./readers/gml.js";
import { graphmlFormat } from "./readers/graphml.js";
import { jsonFormat } from "./readers/json.js";
import { matrixMarketFormat } from "./readers/matrix-market.js";
import { networkxEdgelistFormat } from "./readers/networkx-edgelist.js";
import { nodeLinkFormat } from "./readers/node-link.js";
import { sndlibFormat } from "./readers/sndlib.js";
import { stpFormat } from "./readers/stp.js";
import { tsplibFormat } from "./readers/tsplib.js";
import { windioFormat } from "./readers/windio.js";
import { xlsxFormat } from "./readers/xlsx.js";
import { containerOf } from "./text/binary.js";
import { quoted } from "./text/messages.js";

/** In the order of detection: the more particular first. */
export const formatPlugins: readonly FormatPlugin[] = [
  ...binaryMapFormats,
  xlsxFormat,
  ...feederFormats,
  geojsonFormat,
  nodeLinkFormat,
  jsonFormat,
  windioFormat,
  graphmlFormat,
  gexfFormat,
  gmlFormat,
  matrixMarketFormat,
  sndlibFormat,
  stpFormat,
  tsplibFormat,
  capmstFormat,
  networkxEdgelistFormat,
  csvFormat,
];

const TABLES = [csvFormat, xlsxFormat];
const MAPS = [geojsonFormat, ...binaryMapFormats];
const WITH_ATTRIBUTES = [...TABLES, graphmlFormat, gexfFormat, gmlFormat, nodeLinkFormat, ...MAPS];
/** Those whose edges come from a matrix without blanks. */
const FULL_MATRICES = [tsplibFormat, capmstFormat];

/** The models that know the key `units`, and those of maps. */
const WITH_UNITS = ["hop", "network", "steiner"];

/** The built-in formats that heed each option. */
const HEEDED_BY = [
  ["cost", "--cost", [...WITH_ATTRIBUTES, sndlibFormat, networkxEdgelistFormat, matrixMarketFormat]],
  ["nodeId", "--node-id", WITH_ATTRIBUTES],
  ["coordinates", "--coordinates", WITH_ATTRIBUTES],
  ["noEdge", "--no-edge", [...TABLES, ...FULL_MATRICES, matrixMarketFormat]],
  ["crs", "--crs", [...WITH_ATTRIBUTES, windioFormat]],
  ["sites", "--sites", [...MAPS, ...TABLES]],
  ["supplies", "--supplies", [...MAPS, ...TABLES]],
  ["layer", "--layer", binaryMapFormats],
  ["snap", "--snap", MAPS],
  ["joinCrossings", "--join-crossings", MAPS],
  ["decimal", "--decimal", [...TABLES, ...MAPS]],
  ["firstRow", "--first-row", TABLES],
  ["baseKv", "--base-kv", TABLES],
  ["buses", "--buses", TABLES],
  ["sourceBus", "--source-bus", TABLES],
  ["sheet", "--sheet", [xlsxFormat]],
] as const;

function checkOptionsApply(format: FormatPlugin, options: ReadInstanceOptions): void {
  for (const use of ["sites", "supplies", "border", "obstacles"] as const) {
    if (options[`${use}Layer`] !== undefined && !options[use]) throw new InputError(`--${use}-layer needs --${use}`);
  }
  if (!formatPlugins.includes(format)) return;
  for (const [option, flag, formats] of HEEDED_BY) {
    if (options[option] === undefined || (formats as readonly FormatPlugin[]).includes(format)) continue;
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

export function chooseFormat(source: Source, { format, formats = [] }: ReadInstanceOptions): FormatPlugin {
  const all = [...formats.filter((plugin) => !formatPlugins.includes(plugin)), ...formatPlugins];
  const chosen = all.find((plugin) => (format === undefined ? plugin.detect(source) : plugin.name === format));
  const isPlugin = chosen !== undefined && !formatPlugins.includes(chosen);
  const foreign = format === undefined && !isPlugin ? foreignFormat(source) : undefined;
  if (foreign) throw new InputError(foreign);
  if (chosen) return chosen;
  const known = all.map(({ name }) => name).join(", ");
  throw new InputError(
    format === undefined
      ? (unmarkedFormat(source) ?? whyUnreadable(source, known))
      : `unknown format ${quoted(format)}; choose from ${known}`,
  );
}

/** The keys `cost` and `id` of `columns` are other spellings of `cost` and `nodeId`, unless they give a place. */
function withNamedColumns(format: FormatPlugin, options: ReadInstanceOptions): ReadInstanceOptions {
  if (options.columns === undefined) return options;
  checkColumnKeys(options);
  if (!WITH_ATTRIBUTES.includes(format)) {
    options.warn?.(`--columns does not apply to the ${format.name} format, only to tables given beside it`);
    return options;
  }
  const [cost, id] = [options.columns.cost, options.columns.id].map((name) => (/^\d+$/.test(name) ? undefined : name));
  return {
    ...options,
    cost: options.cost ?? (cost === "" ? "unit" : cost),
    nodeId: options.nodeId ?? (TABLES.includes(format) || id === "" ? undefined : id),
  };
}

function withoutEdgesAt(instance: Instance, noEdge: number | string): Instance {
  if (Number.isNaN(Number(noEdge))) throw new InputError(`--no-edge must be a number here, not ${quoted(noEdge)}`);
  return { ...instance, edges: (instance.edges as { cost: number }[]).filter(({ cost }) => cost !== Number(noEdge)) };
}

/** An instance for a model that has no use for units and maps, whose schema would refuse their keys. */
function withoutMapKeys({
  units: _units,
  crs: _crs,
  border: _border,
  obstacles: _obstacles,
  ...rest
}: DraftInstance): DraftInstance {
  const edges = rest.edges as readonly Readonly<Record<string, unknown>>[];
  const isDrawn = Array.isArray(edges) && edges.some((edge) => edge?.path ?? edge?.feature);
  return isDrawn ? { ...rest, edges: edges.map(({ path: _path, feature: _feature, ...edge }) => edge) } : rest;
}

async function readAs(format: FormatPlugin, source: MapSource, options: ReadInstanceOptions) {
  const { sites, supplies, border, obstacles, noEdge } = options;
  if (MAPS.includes(format) || (TABLES.includes(format) && (sites || supplies))) return readMap(source, options);
  const read = await format.read(source, options);
  const instance = noEdge !== undefined && FULL_MATRICES.includes(format) ? withoutEdgesAt(read, noEdge) : read;
  const isRouted = !(border || obstacles) || format === windioFormat;
  return { instance: isRouted ? instance : await withAreas(instance, options), features: undefined };
}

/** Reads an instance in the format that its content shows. The instance's model validates it later. */
export async function readInstance(
  source: MapSource,
  options: ReadInstanceOptions = {},
): Promise<{ instance: Instance; format: FormatPlugin; spareColumns?: readonly string[]; features?: MapFeatures }> {
  const { directed, undirected, warn } = options;
  const keys = [...[...readFlags, ...mapFlags].map(({ name }) => name), "roots", "formats", "model", "warn"];
  // A plugin's format may take options of its own.
  warnOfUnknownOptions("readInstance", options, keys, { open: true, warn });
  if (directed && undirected) throw new InputError("--directed and --undirected exclude each other");
  const format = chooseFormat(source, options);
  checkOptionsApply(format, options);
  const spareColumns: string[] = [];
  const named = withNamedColumns(format, options);
  const given = formatPlugins.includes(format) ? { ...named, spareColumns } : named;
  const isGuess = options.format === undefined && [csvFormat, tsplibFormat].includes(format);
  const reading = () => readAs(format, source, given);
  const { instance, features } = await (isGuess ? namingForeignFormats(source, reading) : reading());
  checkLimits(instance);
  if (directed && instance.directed !== true) {
    throw new InputError("the file describes an undirected graph, so --directed does not apply");
  }
  // JSON names its own model, which `model` leaves for the caller to change.
  const widens = asksForNetwork(options) && !(format === jsonFormat && options.model);
  const model = instance.model === "hop" && widens ? "network" : instance.model;
  const amended: DraftInstance = { ...instance, model };
  // Opposite arcs stay, as parallel edges, so that rows are still the file's.
  if (undirected) delete amended.directed;
  const isPlain = model === "hop" && !WITH_UNITS.includes(options.model ?? model);
  return {
    instance: isPlain ? withoutMapKeys(amended) : amended,
    format,
    ...(features && { features }),
    ...(spareColumns.length > 0 && { spareColumns }),
  };
}
