import type { FormatPlugin } from "@tree-admm/core";
import { isXmlWith, XmlGraphReader } from "../graph/xml-reader.js";
import { checkLimit } from "../limits.js";
import { quoted } from "../text/messages.js";
import type { XmlAttributes } from "../text/xml.js";

type ElementKind = "node" | "edge";

interface DeclaredAttribute {
  readonly title: string;
  fallback?: string;
}

const DIRECTIONS = new Map([
  ["directed", true],
  ["undirected", false],
  ["mutual", false],
]);

class GexfReader extends XmlGraphReader {
  private readonly columns: Record<ElementKind, Map<string, DeclaredAttribute>> = { node: new Map(), edge: new Map() };
  private declaring: { readonly kind: ElementKind; column?: DeclaredAttribute } = { kind: "node" };
  private owner?: { readonly kind: ElementKind; readonly item: number; readonly given: Set<string> };
  private edgeType?: string;
  private hasGraph = false;
  private readonly unweighted: number[] = [];

  private set(name: string, value: string | undefined): void {
    if (!this.owner || value === undefined) return;
    this.owner.given.add(name);
    this.network.attributes[this.owner.kind].set(this.owner.item, name, value.trim());
  }

  private enter(kind: ElementKind, item: number, { label }: XmlAttributes): void {
    if (this.owner) this.fail("nested nodes are not read; flatten the hierarchy");
    this.owner = { kind, item, given: new Set() };
    this.set("label", label);
  }

  private addEdge(attributes: XmlAttributes): void {
    const edge = this.network.addEdge(attributes.source, attributes.target, this.offset);
    const type = attributes.type ?? this.edgeType;
    const directed = type === undefined ? this.options.directed === true : DIRECTIONS.get(type.toLowerCase());
    this.network.direct(edge, directed ?? this.fail(`${quoted(type ?? "")} is not a direction`));
    this.enter("edge", edge, attributes);
    this.set("weight", attributes.weight);
  }

  private takeValue({ id, for: key = id ?? "", value }: XmlAttributes): void {
    if (!this.owner) return;
    const title = this.columns[this.owner.kind].get(key)?.title ?? key;
    if (this.owner.given.has(`value of ${title}`)) this.fail(`${quoted(title)} changes over time; export one moment`);
    this.owner.given.add(`value of ${title}`);
    this.set(title, value);
  }

  protected open(element: string, attributes: XmlAttributes): void {
    switch (element) {
      case "graph":
        if (this.hasGraph) this.fail("a second graph");
        this.hasGraph = true;
        this.edgeType = attributes.defaultedgetype;
        this.network.describe("name", attributes.name ?? "");
        if (attributes.mode === "dynamic") this.options.warn?.("the graph changes over time; all its edges are read");
        break;
      case "attributes":
        this.declaring = { kind: attributes.class === "edge" ? "edge" : "node" };
        break;
      case "attribute": {
        const { id = "", title = id } = attributes;
        this.declaring.column = { title };
        checkLimit("attributes", this.columns[this.declaring.kind].set(id, this.declaring.column).size);
        break;
      }
      case "node":
        this.enter("node", this.network.addNode(attributes.id, this.offset), attributes);
        break;
      case "edge":
        this.addEdge(attributes);
        break;
      case "attvalue":
        this.takeValue(attributes);
        break;
      case "position":
        // A drawing's place, which yields to attributes of the same names.
        for (const axis of ["x", "y"]) if (!this.owner?.given.has(axis)) this.set(axis, attributes[axis]);
    }
  }

  protected close(element: string, text: string): void {
    const { owner, declaring } = this;
    if (element === "default" && declaring.column) declaring.column.fallback = text;
    if (element !== owner?.kind) return;
    for (const { title, fallback } of this.columns[owner.kind].values()) {
      if (!owner.given.has(title)) this.set(title, fallback);
    }
    if (owner.kind === "edge" && !owner.given.has("weight")) this.unweighted.push(owner.item);
    this.owner = undefined;
  }

  /** A weight that is left out is 1, as Gephi writes it. */
  fillWeights(): void {
    const attributes = this.network.attributes.edge;
    if (attributes.names.includes("weight")) for (const edge of this.unweighted) attributes.set(edge, "weight", 1);
  }
}

export const gexfFormat: FormatPlugin = {
  name: "gexf",
  description: "GEXF, as Gephi and NetworkX write it",
  detect: ({ text }) => isXmlWith(text, "gexf"),
  async read({ text }, options) {
    const reader = new GexfReader(text, options);
    await reader.read();
    reader.fillWeights();
    return reader.network.build();
  },
};
