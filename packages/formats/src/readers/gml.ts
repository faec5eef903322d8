import { type FormatPlugin, InputError } from "@tree-admm/core";
import { AttributedGraph } from "../graph/network.js";
import { checkLimit, checkListed, LIMITS } from "../limits.js";
import type { ReadInstanceOptions } from "../options.js";
import { lineAt, quoted } from "../text/messages.js";

const ENTITIES: Readonly<Record<string, string>> = { amp: "&", quot: '"', lt: "<", gt: ">", apos: "'" };

function unescapeText(text: string): string {
  return text.replace(/&(?:#(\d{1,7})|#x([\da-f]{1,6})|(amp|quot|lt|gt|apos));/gi, (whole, decimal, hex, name) => {
    if (name) return ENTITIES[name.toLowerCase()];
    const code = decimal ? Number(decimal) : Number.parseInt(hex, 16);
    return code <= 0x10ffff ? String.fromCodePoint(code) : whole;
  });
}

/** GML is a list of pairs: a key, then a word, a string or another list in brackets. */
class GmlReader {
  private readonly token = /[^\0- \xa0[\]"#][^\0- \xa0[\]"]*|[[\]]|"[^"]*"?|#.*/g;
  private offset = 0;
  private depth = 0;
  private readonly network: AttributedGraph;

  constructor(
    private readonly text: string,
    options: ReadInstanceOptions,
  ) {
    this.network = new AttributedGraph(options, (offset) => lineAt(text, offset));
  }

  private fail(problem: string): never {
    throw new InputError(problem, lineAt(this.text, this.offset));
  }

  /** The next token, or "" at the end. */
  private next(): string {
    for (let match = this.token.exec(this.text); match; match = this.token.exec(this.text)) {
      this.offset = match.index;
      if (match[0][0] !== "#") return match[0];
    }
    this.token.lastIndex = this.text.length;
    return "";
  }

  private scalar(token: string): string {
    if (token[0] !== '"') return token;
    if (token.length < 2 || !token.endsWith('"')) this.fail("the closing quote is missing");
    return unescapeText(token.slice(1, -1));
  }

  /** Reads the pairs of the list that was just opened. `onList` reads an inner list, or returns false to skip it. */
  private pairs(onValue?: (key: string, value: string) => void, onList?: (key: string) => boolean): true {
    const end = this.depth === 0 ? "" : "]";
    if (this.depth++ > LIMITS.nesting) checkLimit("nesting", this.depth - 1, lineAt(this.text, this.offset));
    for (let key = this.next(); key !== end; key = this.next()) {
      if (!/^[\p{L}_]/u.test(key))
        this.fail(key === "" ? "the file ends before a ]" : `expected a key, not ${quoted(key)}`);
      const token = this.next();
      if (token === "" || token === "]") this.fail(`${quoted(key)} has no value`);
      if (token !== "[") {
        const value = this.scalar(token);
        onValue?.(key, value);
      } else if (!onList?.(key.toLowerCase())) this.pairs();
    }
    this.depth--;
    return true;
  }

  private readItem(kind: "node" | "edge"): true {
    const { network, offset } = this;
    const structure = new Map<string, string>();
    const attributes = new Map<string, unknown>();
    const keep = (key: string, value: string): void => {
      const name = key.toLowerCase();
      if (kind === "node" ? name !== "id" : name !== "source" && name !== "target") {
        // A repeated key makes a list, which is of no use as a cost or a coordinate.
        checkLimit("attributes", attributes.set(key, attributes.has(key) ? [] : value).size);
      } else if (structure.has(name)) this.fail(`${quoted(key)} is given twice`);
      else structure.set(name, value);
    };
    const keepPlace = (key: string, value: string): void => {
      if (/^[xy]$/i.test(key)) keep(key, value);
    };
    this.pairs(keep, (key) => kind === "node" && key === "graphics" && this.pairs(keepPlace));
    const item =
      kind === "node"
        ? network.addNode(structure.get("id"), offset)
        : network.addEdge(structure.get("source"), structure.get("target"), offset);
    for (const [key, value] of attributes) network.attributes[kind].set(item, key, value);
    return true;
  }

  private readGraph(): true {
    const { network } = this;
    const onValue = (key: string, value: string): void => {
      network.describe(key, value);
      if (key.toLowerCase() !== "directed") return;
      if (value !== "0" && value !== "1") this.fail(`directed must be 0 or 1, not ${quoted(value)}`);
      network.directed = value === "1";
    };
    return this.pairs(onValue, (key) => (key === "node" || key === "edge") && this.readItem(key));
  }

  read(): AttributedGraph {
    let graphs = 0;
    this.pairs(undefined, (key) => key === "graph" && (++graphs > 1 ? this.fail("a second graph") : this.readGraph()));
    return this.network;
  }
}

export const gmlFormat: FormatPlugin = {
  name: "gml",
  description: "Graph Modelling Language",
  detect: ({ text }) => /^[ \t]*(?:Creator +"[^"\n]*" +)?graph\s*\[/im.test(text.slice(0, 8192)),
  read({ text }, options) {
    checkListed(text, { nodes: /\bnode\s{0,99}\[/i, edges: /\bedge\s{0,99}\[/i });
    return new GmlReader(text, options).read().build();
  },
};
