import { InputError, type NodeId, NodeIndex } from "@tree-admm/core";
import type { HopInstance } from "@tree-admm/models/hop";
import { checkLimit } from "../limits.js";
import type { ReadInstanceOptions } from "../options.js";
import { listed, quoted } from "../text/messages.js";
import { parseAngle } from "../units/angles.js";
import { attributeColumns, toNumber } from "./attribute-columns.js";
import { Attributes } from "./attributes.js";
import type { Columns } from "./columns.js";
import { numberedNodes } from "./complete.js";
import { type Frame, frameKeys, frameOf, refuseIdleCoordinates } from "./coordinates.js";
import { mayBeCost } from "./cost-choice.js";
import type { Position } from "./distance.js";
import { setEdgeAmounts, unitsKey } from "./edge-amounts.js";
import { geometryOf } from "./geometry.js";
import { namesOfLoads, readLoads } from "./load-choice.js";
import { candidateNames, indexOfName, isSameName, type Role, unknownName } from "./names.js";
import { asksForNetwork, EDGE_KEYS, plainMatch } from "./network-keys.js";
import { plainSpelling } from "./whole-ids.js";

type ElementKind = "node" | "edge";

const NODE_ROLES: readonly Role[] = ["x", "y", "longitude", "latitude", "id"];

const toDegrees = (value: unknown): number =>
  (typeof value === "string" ? parseAngle(value)?.degrees : undefined) ?? toNumber(value);

export const isId = (value: unknown): value is NodeId =>
  (typeof value === "string" && value !== "") || Number.isFinite(value);

/** Collects a graph whose nodes and edges have attributes, and makes a hop instance without limits of it. */
export class AttributedGraph {
  name = "";
  directed?: boolean;
  /** The coordinate reference system that the file names. */
  crs?: string;
  readonly attributes: Record<ElementKind, Attributes>;
  private readonly index = new NodeIndex();
  private readonly edges: HopInstance["edges"] = [];
  private readonly origins: Record<ElementKind, number[]> = { node: [], edge: [] };

  /** `placeOf` names, for messages, the origin that comes with each node and edge. */
  constructor(
    private readonly options: ReadInstanceOptions,
    private readonly placeOf: (origin: number, kind: ElementKind) => string,
  ) {
    const wants =
      (roles: readonly Role[], given = "") =>
      (name: string) =>
        isSameName(name, given) || roles.some((role) => candidateNames([name], role, options).length > 0);
    const isNetwork = asksForNetwork(options);
    const [ofNodes, ofEdges] = [wants(NODE_ROLES, options.nodeId), wants(isNetwork ? EDGE_KEYS : [], options.cost)];
    this.attributes = {
      // Any attribute of a node might be its load.
      node: new Attributes((name) => isNetwork || ofNodes(name)),
      edge: new Attributes((name) => ofEdges(name) || mayBeCost(name)),
    };
  }

  /** Returns the node's number, by which its attributes are set. */
  addNode(id: unknown, origin: number): number {
    const node = this.origins.node.push(origin) - 1;
    checkLimit("nodes", node + 1);
    if (!isId(id)) return this.fail("node", node, "a node has no id");
    return this.index.add(id) === node ? node : this.fail("node", node, `node ${quoted(id)} is listed twice`);
  }

  /** Returns the edge's number. Its ends may be declared later. */
  addEdge(from: unknown, to: unknown, origin: number): number {
    const edge = this.origins.edge.push(origin) - 1;
    checkLimit("edges", edge + 1);
    if (!isId(from) || !isId(to)) return this.fail("edge", edge, `an edge has no ${isId(from) ? "target" : "source"}`);
    this.edges.push({ from, to, cost: 1 });
    return edge;
  }

  /** Records the direction that one edge states. */
  direct(edge: number, directed: boolean): void {
    if (edge === 0) this.directed = directed;
    else if (directed !== this.directed && !this.options.undirected) {
      this.fail("edge", edge, "directed and undirected edges cannot be mixed; --undirected takes all as edges");
    }
  }

  /** Records what the file says of the graph as a whole. */
  describe(key: string, value: string): void {
    if (/^(?:name|label)$/i.test(key)) this.name = value;
    else if (key.toLowerCase() === "crs") this.crs = value;
  }

  /** The names under which the instance knows the nodes. */
  private nodeNames(): NodeId[] {
    const { nodeId, warn } = this.options;
    const { ids } = this.index;
    const { names } = this.attributes.node;
    const column = indexOfName(names, nodeId ?? "label");
    const values = column < 0 ? [] : this.attributes.node.column(column);
    if (nodeId === undefined) {
      const distinct = new Set(values.filter(isId).map(String)).size === ids.length;
      if (distinct && ids.some((id, node) => String(id) !== String(values[node]))) {
        warn?.("nodes go by their ids; --node-id label names them by their labels");
      }
      return ids;
    }
    if (column < 0 && nodeId === "id") return ids;
    if (column < 0 && nodeId === "row") return numberedNodes(ids.length);
    if (column < 0) throw unknownName("node attribute", nodeId, names);
    const renamed = new NodeIndex();
    ids.forEach((id, node) => {
      const name = values[node];
      if (!isId(name)) this.fail("node", node, `node ${quoted(id)} has no ${quoted(nodeId)}`);
      if (renamed.add(name) !== node) this.fail("node", node, `two nodes have the ${nodeId} ${quoted(name)}`);
    });
    return renamed.ids;
  }

  build(): HopInstance {
    const { name, edges, options } = this;
    if (this.index.ids.length === 0) throw new InputError("the graph has no nodes");
    const nodes = this.nodeNames();
    const { located, frame } = this.locateNodes(nodes);
    const positions = located.filter((position) => position !== undefined);
    if (positions.length === 0) refuseIdleCoordinates(options, "a graph whose nodes have no coordinates");
    const ends = new Int32Array(2 * edges.length);
    edges.forEach((edge, e) => {
      ends[2 * e] = this.find(edge.from, e);
      ends[2 * e + 1] = this.find(edge.to, e);
      edge.from = nodes[ends[2 * e]];
      edge.to = nodes[ends[2 * e + 1]];
    });
    const drawn = readLoads(this.nodeColumns(), options);
    const loads = drawn?.values.flatMap((load, node) => (load === undefined ? [] : { node: nodes[node], load }));
    const geometry = geometryOf({ frame, nodes, located, ends }, options);
    const find = (names: readonly string[], key: Role): number => plainMatch(names, key, options);
    const units = setEdgeAmounts(edges, { columns: this.edgeColumns(), geometry, loads: drawn, find }, options);
    this.warnOfIdleLoads();
    const directed = this.directed ?? options.directed;
    return {
      formatVersion: 1,
      model: "hop",
      ...(name !== "" && { name }),
      ...(directed && { directed }),
      nodes,
      edges,
      ...(loads && { loads }),
      ...(positions.length > 0 && { positions, ...frameKeys(frame) }),
      ...unitsKey(units),
    };
  }

  private fail(kind: ElementKind, item: number, problem: string): never {
    throw new InputError(problem, this.placeOf(this.origins[kind][item], kind));
  }

  private find(id: NodeId, edge: number): number {
    const exact = this.index.find(id);
    const node = exact >= 0 ? exact : this.index.find(plainSpelling(String(id)));
    return node >= 0 ? node : this.fail("edge", edge, `an edge names the unknown node ${quoted(id)}`);
  }

  /** The nodes' attributes, but for their names and coordinates. */
  private nodeColumns(): Columns {
    const attributes = this.attributes.node;
    const known = NODE_ROLES.flatMap((role) => candidateNames(attributes.names, role, this.options));
    const fail = (node: number, problem: string): never => this.fail("node", node, problem);
    const label = (node: number): string => `node ${quoted(this.index.ids[node])}`;
    const hidden = known.filter(({ looseness }) => looseness < 2).map(({ index }) => index);
    return attributeColumns(attributes, this.index.ids.length, { fail, label }, hidden);
  }

  private edgeColumns(): Columns {
    const { edges } = this;
    const fail = (edge: number, problem: string): never => this.fail("edge", edge, problem);
    const label = (edge: number): string => `the edge from ${quoted(edges[edge].from)} to ${quoted(edges[edge].to)}`;
    return attributeColumns(this.attributes.edge, edges.length, { fail, label });
  }

  private warnOfIdleLoads(): void {
    const { options } = this;
    const names = asksForNetwork(options) || options.model ? [] : namesOfLoads(this.attributes.node.names);
    if (names.length > 0)
      options.warn?.(`these attributes are not used: ${listed(names)}; --model network would read them`);
  }

  private locateNodes(nodes: readonly NodeId[]): { located: (Position | undefined)[]; frame: Frame } {
    const attributes = this.attributes.node;
    const find = (role: Role): number => {
      const given = this.options.columns?.[role];
      if (given && indexOfName(attributes.names, given) < 0)
        throw unknownName("node attribute", given, attributes.names);
      const close = candidateNames(attributes.names, role, this.options).filter(({ looseness }) => looseness < 2);
      return close[0]?.index ?? -1;
    };
    const areAngles = !this.options.columns?.x && find("longitude") >= 0 && find("latitude") >= 0;
    const axes = areAngles ? [find("longitude"), find("latitude")] : [find("x"), find("y")];
    const names = axes.map((index) => attributes.names[index] ?? "");
    const frame = frameOf({ areAngles, crs: this.crs, names }, this.options);
    const [xs, ys] = axes.map((index) => attributes.column(index));
    const read = frame.kind === "degrees" ? toDegrees : toNumber;
    const located = nodes.map((node, i) => {
      const [x, y] = [read(xs[i]), read(ys[i])];
      return Number.isNaN(x) || Number.isNaN(y) ? undefined : { node, x, y };
    });
    return { located, frame };
  }
}
