import { type Graph, InputError, indexNodes, type NodeIndex, type ProjectionOptions } from "@tree-admm/core";

const shown = (value: unknown): string => (typeof value === "number" ? String(value) : JSON.stringify(value));

/** Reads options as users write them, with ids and rows, and gives node and edge numbers. */
export class OptionReader {
  private readonly graph: Graph;
  private readonly options: ProjectionOptions;
  private index: NodeIndex | undefined;

  constructor(graph: Graph, options: ProjectionOptions) {
    this.graph = graph;
    this.options = options;
  }

  node(key: string): number | undefined {
    return this.read(key, (value) => this.toNode(value, key));
  }

  /** A lone id counts as a list of one. */
  nodes(key: string): number[] | undefined {
    return this.list(key, (value, place) => this.toNode(value, place));
  }

  edges(key: string): number[] | undefined {
    const { edgeCount } = this.graph;
    return this.list(key, (row, place) => {
      if (typeof row === "number" && Number.isInteger(row) && row >= 1 && row <= edgeCount) return row - 1;
      throw new InputError(`must be an edge's row, from 1 to ${edgeCount}, not ${shown(row)}`, place);
    });
  }

  number(key: string): number | undefined {
    return this.read(key, (value) => toNumber(value, key));
  }

  /** One number for all nodes, or an object from ids to numbers in which the nodes left out get `others`. */
  perNode(key: string, others: number): Float64Array | undefined {
    return this.read(key, (value) => {
      const values = new Float64Array(this.graph.nodeCount);
      if (typeof value === "number") return values.fill(toNumber(value, key));
      if (typeof value !== "object" || value === null || Array.isArray(value)) {
        throw new InputError(`must be a number, or an object from node ids to numbers, not ${shown(value)}`, key);
      }
      values.fill(others);
      for (const [id, entry] of Object.entries(value)) values[this.toNode(id, key)] = toNumber(entry, `${key}.${id}`);
      return values;
    });
  }

  missing(key: string): never {
    throw new InputError("is missing", key);
  }

  private read<Value>(key: string, convert: (value: unknown) => Value): Value | undefined {
    return this.options[key] === undefined ? undefined : convert(this.options[key]);
  }

  private list(key: string, convert: (value: unknown, place: string) => number): number[] | undefined {
    return this.read(key, (value) => {
      if (!Array.isArray(value)) return [convert(value, key)];
      const seen = new Set<number>();
      return value.map((entry, position) => {
        const place = `${key}[${position}]`;
        const item = convert(entry, place);
        if (seen.has(item)) throw new InputError(`${shown(entry)} is listed twice`, place);
        seen.add(item);
        return item;
      });
    });
  }

  private toNode(id: unknown, place: string): number {
    if (typeof id !== "string" && typeof id !== "number") {
      throw new InputError(`must be a node's id, not ${shown(id)}`, place);
    }
    this.index ??= indexNodes(this.graph);
    return this.index.get(id, place);
  }
}

function toNumber(value: unknown, place: string): number {
  if (typeof value === "number" && Number.isFinite(value)) return value;
  throw new InputError(`must be a finite number, not ${shown(value)}`, place);
}
