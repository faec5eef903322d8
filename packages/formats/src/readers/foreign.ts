import { InputError, type Source } from "@tree-admm/core";

const TO_GEOJSON = "export it as GeoJSON, in QGIS or with ogr2ogr -f GeoJSON";
const toGraphml = (reader: string): string => `convert it with NetworkX: write_graphml(${reader}, "graph.graphml")`;

/** A format that is not read: its name, a pattern for the first characters, and the way out. */
type TextFormat = readonly [string, RegExp, string];

const OPENDSS: TextFormat = [
  "an OpenDSS script, and unbalanced power flow is not modelled",
  /^(?![{<])(?:.*[\r\n])*?[ \t]*(?:(?:new|edit)[ \t]+"?(?:object=)?(?:circuit|line\w*|load\w*|transformer|capacitor|generator|pvsystem|vsource|regcontrol|wiredata)\.\w|(?:redirect|compile)[ \t]+.*\.dss\b)/i,
  "give a balanced equivalent as MATPOWER, pandapower JSON or a table",
];

const TEXT_FORMATS: readonly TextFormat[] = [
  ["a Pajek network", /^(?:%.*\s+)*\*(?:network|vertices)\b/i, toGraphml("read_pajek(FILE)")],
  [
    "Cytoscape JSON",
    /^\{(?![\s\S]*"(?:model|links|_module)"\s*:)[\s\S]*"elements"\s*:\s*(?:\{\s*"(?:nodes|edges)"|\[\s*\{\s*"(?:data|group)")/,
    "export the network from Cytoscape as GraphML",
  ],
  ["TopoJSON", /^\{\s*"type"\s*:\s*"Topology"/, TO_GEOJSON],
  [
    "a Graphviz DOT graph",
    /^(?:(?:\/\/|#).*\s+|\/\*[^*]*\*\/\s*)*(?:strict\s+)?(?:di)?graph\s*(?:(?:"[^"]*"|\w+)\s*)?\{/i,
    toGraphml("nx_pydot.read_dot(FILE)"),
  ],
  ["SNDlib XML", /^<[\s\S]*<networkStructure[\s>]/, "take the same network in SNDlib's native format"],
  ["KML", /^(?:<[?!][^>]*>\s*)*<kml[\s>]/, TO_GEOJSON],
  ["OpenStreetMap XML", /^(?:<[?!][^>]*>\s*)*<osm[\s>]/, "save the streets as GraphML with OSMnx"],
  OPENDSS,
];

/** Whether nearly all lines are keys or items of YAML. TSPLIB's keys look the same, but are in capitals. */
function isYaml(head: string): boolean {
  const lines = head.split(/[\r\n]+/, 200).filter((line) => !/^\s*(?:#|$)/.test(line));
  if (/^%YAML/.test(head)) return true;
  const isKey = (line: string): boolean => /^\s*(?:- +)?["']?[\p{L}_$][\p{L}\p{N}_ .-]*["']?:(?:\s|$)/u.test(line);
  const fitting = lines.filter((line) => isKey(line) || /^(?:\s+\S|- |[\]}]|---\s*$)/.test(line));
  return (
    lines.slice(0, 2).some(isKey) &&
    lines.length > 1 &&
    fitting.length >= 0.9 * lines.length &&
    !/^[A-Z_]{4,} ?:/m.test(head)
  );
}

/** Why a file in a format that is recognised, but not read, is refused. */
export function foreignFormat({ name, bytes, text }: Source): string | undefined {
  if (/\.(?:dbf|shx)$/i.test(name) && bytes.subarray(0, 32).includes(0)) {
    return "this is one part of a shapefile; give the .shp file, with the others beside it";
  }
  const head = text.trimStart().slice(0, 8192);
  const found = TEXT_FORMATS.find(([, pattern]) => pattern.test(head));
  return found && `this is ${found[0]}; ${found[2]}`;
}

/** The same for formats that have no mark of their own, and so are named only after reading has failed. */
export function unmarkedFormat({ text }: Source): string | undefined {
  if (isYaml(text.trimStart().slice(0, 8192)))
    return "this is YAML; give a table as CSV, or an instance as JSON, which `yq -o json FILE` writes";
  const [name, pattern, advice] = OPENDSS;
  // Its first element may come after pages of comments.
  return pattern.test(
    text
      .slice(0, 2 ** 20)
      .replace(/^\s*(?:!|\/\/).*/gm, "")
      .trimStart()
      .slice(0, 8192),
  )
    ? `this is ${name}; ${advice}`
    : undefined;
}

/** Runs a reader. If it refuses a file that is in a foreign format, the error names that format instead. */
export async function namingForeignFormats<Value>(source: Source, read: () => Value): Promise<Awaited<Value>> {
  try {
    return await read();
  } catch (error) {
    const foreign = error instanceof InputError ? unmarkedFormat(source) : undefined;
    throw foreign ? new InputError(foreign) : error;
  }
}
