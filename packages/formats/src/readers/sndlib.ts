import {
  type FormatPlugin,
  InputError,
  type Instance,
  type NodeId,
  NodeIndex,
  type ReadOptions,
} from "@tree-admm/core";
import { isOnEarth, type Position } from "../graph/distance.js";
import { AttributedGraph } from "../graph/network.js";
import { asksForNetwork } from "../graph/network-keys.js";
import { checkLimit } from "../limits.js";
import { lineAt, quoted } from "../text/messages.js";
import { Scanner } from "../text/scanner.js";

/** A link's numbers: four in the file's order, then the cost of its cheapest module. */
const FIELDS = ["pre_installed_capacity", "pre_installed_capacity_cost", "routing_cost", "setup_cost", "module_cost"];

/** The fields that tell what it costs to have a link at all, the closest first. */
const COSTS = ["setup_cost", "module_cost", "routing_cost"];

interface Ends {
  readonly from: NodeId;
  readonly to: NodeId;
}

class SndlibFile {
  private readonly scanner: Scanner;
  private readonly nodes = new NodeIndex();
  private readonly positions: Position[] = [];
  private readonly links: (Ends & { readonly values: readonly number[]; readonly offset: number })[] = [];
  private readonly demands: (Ends & { hops?: number; demand: number })[] = [];
  private hasPaths = false;

  constructor(private readonly text: string) {
    this.scanner = new Scanner(text, "()");
  }

  readSections(): void {
    const { scanner } = this;
    for (let title = this.nextEntry(); title !== ""; title = this.nextEntry()) {
      const section = title.toUpperCase();
      if (!/^(?:META|NODES|LINKS|DEMANDS|ADMISSIBLE_PATHS)$/.test(section))
        scanner.fail(`unknown section ${quoted(title)}`);
      this.expect("(");
      for (let id = this.nextEntry(); id !== ")"; id = this.nextEntry()) {
        if (id === "") scanner.fail(`the section ${section} is not closed`);
        if (section === "NODES") this.readNode(id);
        else if (section === "LINKS") this.readLink();
        else if (section === "DEMANDS") this.readDemand();
        else if (section === "META") scanner.restOfLine();
        else this.skipPaths();
      }
    }
  }

  /** The next word outside comments. */
  private nextEntry(): string {
    let word = this.scanner.word();
    for (; word[0] === "#" || word[0] === "?"; word = this.scanner.word()) this.scanner.restOfLine();
    return word;
  }

  private expect(bracket: string): void {
    const word = this.scanner.word();
    if (word !== bracket) this.scanner.fail(`expected ${bracket}, not ${word ? quoted(word) : "the end of the file"}`);
  }

  private readNode(node: string): void {
    const { scanner, nodes } = this;
    if (nodes.find(node) >= 0) scanner.fail(`node ${quoted(node)} is listed twice`);
    checkLimit("nodes", nodes.add(node) + 1);
    if (!scanner.at("(")) return;
    this.expect("(");
    this.positions.push({ node, x: scanner.number("a longitude"), y: scanner.number("a latitude") });
    this.expect(")");
  }

  private readEnds(): Ends {
    const end = (): NodeId => {
      const id = this.scanner.word();
      return this.nodes.ids[this.nodes.find(id)] ?? this.scanner.fail(`unknown node ${quoted(id)}`);
    };
    this.expect("(");
    const ends = { from: end(), to: end() };
    this.expect(")");
    return ends;
  }

  private readLink(): void {
    const { scanner } = this;
    const { from, to } = this.readEnds();
    const offset = scanner.position;
    const values = FIELDS.slice(0, 4).map((field) => scanner.numberOnLine(field));
    this.expect("(");
    let cheapest = Infinity;
    while (!scanner.at(")")) {
      scanner.number("a module's capacity");
      cheapest = Math.min(cheapest, scanner.number("a module's cost"));
    }
    this.expect(")");
    values.push(cheapest < Infinity ? cheapest : 0);
    checkLimit("edges", this.links.push({ from, to, values, offset }));
  }

  private readDemand(): void {
    const { scanner } = this;
    const { from, to } = this.readEnds();
    scanner.numberOnLine("a routing unit");
    const ends = { from, to, demand: scanner.numberOnLine("a demand value") };
    const limit = scanner.word();
    if (limit.toUpperCase() === "UNLIMITED") this.demands.push(ends);
    else if (/^[1-9]\d{0,8}$/.test(limit)) this.demands.push({ ...ends, hops: Number(limit) });
    else scanner.fail(`max_path_length must be a whole number above 0 or UNLIMITED, not ${quoted(limit)}`);
  }

  private skipPaths(): void {
    this.hasPaths = true;
    this.expect("(");
    for (let depth = 1; depth > 0; ) {
      const word = this.nextEntry() || this.scanner.fail("the file ends before a )");
      depth += word === "(" ? 1 : word === ")" ? -1 : 0;
    }
  }

  private defaultCost({ warn }: ReadOptions): string {
    const field = COSTS.find((name) => this.links.some(({ values }) => values[FIELDS.indexOf(name)] !== 0));
    if (field === undefined && this.positions.length > 0) return "distance";
    const others = [...COSTS, "distance", "unit"].filter((name) => name !== field).join(", ");
    const meaning = field === "module_cost" ? ", the price of its cheapest module" : "";
    warn?.(
      field
        ? `each link costs its ${field}${meaning}; --cost can pick ${others}`
        : "every link costs 1: all costs are 0",
    );
    return field ?? "unit";
  }

  instance(options: ReadOptions): Instance {
    const { nodes, positions, demands } = this;
    if (nodes.ids.length === 0) throw new InputError("the section NODES is missing or empty");
    const cost = options.cost ?? this.defaultCost(options);
    const network = new AttributedGraph({ ...options, cost }, (offset) => lineAt(this.text, offset));
    network.name = /^ *# *network +(\S+)/m.exec(this.text.slice(0, 1024))?.[1] ?? "";
    for (const id of nodes.ids) network.addNode(id, 0);
    // The format calls them longitude and latitude, but some networks hold the coordinates of a drawing.
    const [east, north] = positions.every(isOnEarth) ? ["longitude", "latitude"] : ["x", "y"];
    for (const { node, x, y } of positions) {
      network.attributes.node.set(nodes.find(node), east, x);
      network.attributes.node.set(nodes.find(node), north, y);
    }
    for (const { from, to, values, offset } of this.links) {
      const edge = network.addEdge(from, to, offset);
      for (let i = 0; i < FIELDS.length; i++) network.attributes.edge.set(edge, FIELDS[i], values[i]);
    }
    if (this.hasPaths) options.warn?.("the admissible paths are not used: a demand may take any route in the tree");
    const graph = network.build();
    if (demands.length === 0) return graph;
    if (!asksForNetwork(options)) return { ...graph, commodities: demands.map(({ demand: _, ...ends }) => ends) };
    const lengths = this.links.map(({ values }) => values[FIELDS.indexOf("routing_cost")]);
    const hasLengths = lengths.some((length) => length !== 0);
    options.warn?.(`each demand pays its value times its route's ${hasLengths ? "routing_cost" : "cost"}`);
    const edges = hasLengths ? graph.edges.map((edge, e) => ({ ...edge, length: lengths[e] })) : graph.edges;
    return { ...graph, edges, commodities: demands };
  }
}

export const sndlibFormat: FormatPlugin = {
  name: "sndlib",
  description: "SNDlib native; the demands are the commodities, with their values for --model network",
  detect: ({ text }) => /^[ \t]*(?:\?SNDlib native|NODES[ \t]*\([ \t]*$)/im.test(text.slice(0, 8192)),
  read({ text }, options) {
    const file = new SndlibFile(text);
    file.readSections();
    return file.instance(options);
  },
};
