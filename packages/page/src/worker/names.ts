// What nodes and edges are called in the controls, and the text by which a flag takes them.
import { type Graph, indexNodes, type NodeIndex, nodeId, type View } from "@tree-admm/core";
import { rowsBetween } from "@tree-admm/models/catalog";
import { PROBLEM_FLAGS, type Texts, valuesOf } from "../problem/setup.js";
import type { Choice, Reading } from "../protocol.js";

const MOST_SUGGESTED = 20;

export class Names {
  private readonly index: NodeIndex;
  private readonly labels: string[];
  private readonly byName = new Map<string, number>();

  /** `ownNames` are the edges' own, where they have any. */
  constructor(
    readonly graph: Graph,
    { names = [] }: View,
    private readonly ownNames: (edge: number) => unknown,
  ) {
    this.index = indexNodes(graph);
    this.labels = this.index.ids.map(String);
    for (const [id, name] of names) {
      this.byName.set(name, this.index.get(id));
      if (name !== String(id)) this.labels[this.index.get(id)] += ` ${name}`;
    }
  }

  node(node: number): Choice {
    return { text: String(nodeId(this.graph, node)), label: this.labels[node] };
  }

  /** By its ends, which outlast a new reading of the files; by its row where another edge has the same. */
  edge(edge: number): Choice {
    const ends = [this.graph.tail[edge], this.graph.head[edge]].map((node) => nodeId(this.graph, node)).join("-");
    const isUnique = this.rowsCalled(ends).length === 1;
    const label = this.edgeLabel(edge) + (isUnique ? "" : ` (row ${edge + 1})`);
    return { text: isUnique ? ends : String(edge + 1), label, row: edge + 1 };
  }

  edgeLabel(edge: number): string {
    const { tail, head, directed } = this.graph;
    const own = this.ownNames(edge);
    return `${typeof own === "string" ? `${own}: ` : ""}${this.labels[tail[edge]]} ${directed ? "→" : "–"} ${this.labels[head[edge]]}`;
  }

  /** Those whose label has every typed word; among nodes, the shortest labels first. */
  suggest(type: "node" | "edge", typed: string): Choice[] {
    const words = typed.toLowerCase().split(/[\s–-]+/);
    const fits = (label: string): boolean => words.every((word) => label.toLowerCase().includes(word));
    if (type === "node") {
      const found = [...this.labels.keys()].filter((node) => fits(this.labels[node]));
      found.sort((a, b) => this.labels[a].length - this.labels[b].length);
      return found.slice(0, MOST_SUGGESTED).map((node) => this.node(node));
    }
    const found: Choice[] = [];
    for (let e = 0; e < this.graph.edgeCount && found.length < MOST_SUGGESTED; e++)
      if (fits(this.edgeLabel(e))) found.push(this.edge(e));
    return found;
  }

  /** The flags' values that name a node or one edge. */
  named(texts: Texts): Reading["named"] {
    const choiceOf = (type: string, text: string): Choice[] => {
      if (type === "node") {
        const node = this.index.find(text) >= 0 ? this.index.find(text) : this.byName.get(text);
        return node === undefined ? [] : [{ ...this.node(node), text }];
      }
      const rows = /^\d+$/.test(text) ? [Number(text)] : this.rowsCalled(text);
      return rows.length === 1 && rows[0] >= 1 && rows[0] <= this.graph.edgeCount
        ? [{ ...this.edge(rows[0] - 1), text }]
        : [];
    };
    const flags = PROBLEM_FLAGS.filter(({ type }) => type === "node" || type === "edge");
    return Object.fromEntries(
      flags.map(({ name, type }) => [name, valuesOf(texts, name).flatMap((text) => choiceOf(type, text))]),
    );
  }

  private rowsCalled(text: string): number[] {
    const { tail, head, directed } = this.graph;
    const { ids } = this.index;
    // A complete graph has millions of edges, of which few join two nodes that the text mentions.
    const isMentioned = ids.map((id) => text.includes(String(id)));
    const near: number[] = [];
    for (let e = 0; e < tail.length; e++) if (isMentioned[tail[e]] && isMentioned[head[e]]) near.push(e);
    const ends = near.map((e) => ({ from: ids[tail[e]], to: ids[head[e]] }));
    return rowsBetween(ends, text, directed).map((place) => near[place - 1] + 1);
  }
}
