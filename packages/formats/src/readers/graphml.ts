import type { FormatPlugin } from "@tree-admm/core";
import { isXmlWith, XmlGraphReader } from "../graph/xml-reader.js";
import { checkLimit } from "../limits.js";
import { quoted } from "../text/messages.js";
import type { XmlAttributes } from "../text/xml.js";

interface GraphmlKey {
  readonly name: string;
  readonly domain: string;
  fallback?: string;
}

const DIRECTIONS = new Map([
  ["directed", true],
  ["true", true],
  ["1", true],
  ["undirected", false],
  ["false", false],
  ["0", false],
]);

class GraphmlReader extends XmlGraphReader {
  /** By domain and id. */
  private readonly keys = new Map<string, GraphmlKey>();
  private keyCount = 0;
  private readonly keysWithDefaults: GraphmlKey[] = [];
  private hasGraph = false;
  private directedByDefault?: boolean;
  /** The node or edge, and the key or data element, that are open. */
  private owner?: { readonly kind: "node" | "edge"; readonly item: number };
  private key?: GraphmlKey;
  /** Whether a label of yEd has opened, and its text is yet to come. */
  private inLabel = false;
  private labelled = false;

  private direction(word: string | undefined): boolean | undefined {
    if (word === undefined) return undefined;
    return DIRECTIONS.get(word.trim().toLowerCase()) ?? this.fail(`${quoted(word)} is not a direction`);
  }

  private enter(kind: "node" | "edge", item: number): void {
    if (this.owner || !this.hasGraph) this.fail(`a ${kind} must stand directly in a graph`);
    this.owner = { kind, item };
    this.labelled = false;
    for (const { name, domain, fallback } of this.keysWithDefaults) {
      if (domain === kind || domain === "all") this.set(name, fallback);
    }
  }

  private set(name: string, value: string | undefined): void {
    if (this.owner) this.network.attributes[this.owner.kind].set(this.owner.item, name, value?.trim());
    else this.network.describe(name, value?.trim() ?? "");
  }

  /** A label's text stands before its children. Of several labels the first with any text counts. */
  private endLabelText(text: string): void {
    if (this.inLabel && !this.labelled && text.trim() !== "") {
      this.set("label", text);
      this.labelled = true;
    }
    this.inLabel = false;
  }

  /** Cytoscape declares a key anew for each table that has the column. */
  private declare({ id = "", for: domain = "all", "attr.name": name = id }: XmlAttributes): void {
    const twin = this.keys.get(`${domain} ${id}`);
    if (twin && twin.name !== name) this.fail(`the key ${quoted(id)} is declared twice, under two names`);
    checkLimit("attributes", ++this.keyCount);
    this.key = { name, domain };
    this.keys.set(`${domain} ${id}`, this.key);
    if (!this.keys.has(`any ${id}`)) this.keys.set(`any ${id}`, this.key);
  }

  protected open(element: string, attributes: XmlAttributes, before: string): void {
    const { network } = this;
    this.endLabelText(before);
    switch (element) {
      case "key":
        this.declare(attributes);
        break;
      case "graph":
        if (this.hasGraph) this.fail(this.owner ? "nested graphs are not read; ungroup the nodes" : "a second graph");
        this.hasGraph = true;
        this.directedByDefault = this.direction(attributes.edgedefault);
        network.directed = this.directedByDefault;
        break;
      case "node":
        this.enter("node", network.addNode(attributes.id, this.offset));
        break;
      case "edge": {
        const edge = network.addEdge(attributes.source, attributes.target, this.offset);
        const directed = this.direction(attributes.directed) ?? this.directedByDefault ?? this.options.directed;
        network.direct(edge, directed === true);
        this.enter("edge", edge);
        break;
      }
      case "data": {
        const { key: id = "" } = attributes;
        const declared = this.keys.get(`${this.owner?.kind ?? "graph"} ${id}`) ?? this.keys.get(`any ${id}`);
        // A key that was never declared is its own name.
        this.key = declared ?? { name: id, domain: "all" };
        break;
      }
      case "NodeLabel":
      case "EdgeLabel":
        this.inLabel = true;
        break;
      case "Geometry":
        // yEd keeps a node's place here.
        this.set("x", attributes.x);
        this.set("y", attributes.y);
        break;
      case "hyperedge":
        this.fail("a hyperedge cannot be part of a tree");
    }
  }

  protected close(element: string, text: string): void {
    this.endLabelText(text);
    if (element === "node" || element === "edge") this.owner = undefined;
    else if (element === "data" && this.key) this.set(this.key.name, text);
    else if (element === "default" && this.key && this.key.fallback === undefined && !this.hasGraph) {
      this.key.fallback = text;
      this.keysWithDefaults.push(this.key);
    }
  }
}

export const graphmlFormat: FormatPlugin = {
  name: "graphml",
  description: "GraphML",
  detect: ({ text }) => isXmlWith(text, "graphml"),
  async read({ text }, options) {
    const reader = new GraphmlReader(text, options);
    await reader.read();
    return reader.network.build();
  },
};
