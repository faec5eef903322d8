import { type FormatPlugin, InputError } from "@tree-admm/core";
import { AttributedGraph } from "../graph/network.js";
import { plainSpelling, wentThroughFloats } from "../graph/whole-ids.js";
import { checkLimit } from "../limits.js";

/** A node is a word, or a tuple as in a grid. */
const NODE = String.raw`(\([^()]*\)|[^\s,;{]+)`;
const PAIR = new RegExp(`^${NODE}[ \\t,;]+${NODE}[ \\t,;]+$`);
/** With a tab, comma or semicolon between them, names may hold spaces. */
const SPACED_PAIR = /^([^\t,;]+)[\t,;]([^\t,;]+)[\t,;]$/;
const TOKEN = /'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|[[\](){},:]|[^[\](){},:'"]+|['"]/g;

const unwrapped = (text: string): string =>
  text
    .trim()
    .replace(/^(?:np|numpy)\.\w+\((.*)\)$/, "$1")
    .replace(/^(['"])(.*)\1$/, "$2");

/** The entries of a Python dictionary as it is printed, without its braces. Values stay text. */
function entriesOf(body: string): [string, string][] | null {
  const parts = [[""]];
  let depth = 0;
  for (const [token] of body.matchAll(TOKEN)) {
    const entry = parts[parts.length - 1];
    if (depth === 0 && token === ",") parts.push([""]);
    else if (depth === 0 && token === ":") entry.push("");
    else entry[entry.length - 1] += token;
    if (token.length === 1) depth += Number("([{".includes(token)) - Number(")]}".includes(token));
  }
  if (body.trim() === "") return [];
  if (depth !== 0 || parts.some((entry) => entry.length !== 2)) return null;
  return parts.map(([key, value]) => [unwrapped(key), unwrapped(value)]);
}

function parseLine(text: string, line: number) {
  const brace = text.indexOf("{");
  const ends = PAIR.exec(text.slice(0, brace)) ?? SPACED_PAIR.exec(text.slice(0, brace));
  const entries = brace >= 0 && text.endsWith("}") ? entriesOf(text.slice(brace + 1, -1)) : null;
  if (ends && entries) return { line, ends: ends.slice(1).map((id) => id.trim().normalize()), entries };
  const advice = "names with spaces need another delimiter, such as a tab";
  throw new InputError(`expected two nodes and a dictionary, as in a b {'weight': 4}; ${advice}`, `line ${line}`);
}

export const networkxEdgelistFormat: FormatPlugin = {
  name: "networkx-edgelist",
  description: "Edges with dictionaries of attributes, as NetworkX's write_edgelist writes them",
  detect: ({ text }) =>
    /^[^\s{][^{\r\n]*[ \t,;]\{(?:\}|['"].*:)/.test(
      text
        .slice(0, 8192)
        .replace(/^\s*#.*/gm, "")
        .trimStart(),
    ),
  read({ text }, options) {
    const lines = text.split(/\r\n?|\n/).map((line) => line.trim());
    checkLimit("records", lines.length);
    const edges = lines.flatMap((line, i) => (line === "" || line[0] === "#" ? [] : parseLine(line, i + 1)));
    const spelling = wentThroughFloats(new Set(edges.flatMap(({ ends }) => ends)), options) ? plainSpelling : String;
    const network = new AttributedGraph(options, (line) => `line ${line}`);
    const known = new Set<string>();
    for (const { line, ends, entries } of edges) {
      const ids = ends.map((id) => spelling(id));
      for (const id of ids) if (known.size < known.add(id).size) network.addNode(id, line);
      const edge = network.addEdge(ids[0], ids[1], line);
      for (const [name, value] of entries) network.attributes.edge.set(edge, name, value);
    }
    return network.build();
  },
};
