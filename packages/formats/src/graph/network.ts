import { InputError, type NodeId, NodeIndex } from "@tree-admm/core";
import type { HopInstance } from "@tree-admm/models/hop";
import { checkLimit } from "../limits.js";
import type { ReadInstanceOptions } from "../options.js";
import { listed, quoted } from "../text/messages.js";
import { parseDecimal } from "../text/numbers.js";
import { Attributes } from "./attributes.js";
import { numberedNodes } from "./complete.js";
import { areDegrees, refuseIdleCoordinates } from "./coordinates.js";
import { chooseCost } from "./cost-choice.js";
import { distanceAsCost, type Position } from "./distance.js";
import { candidateNames, indexOfName, isSameName, type Role, unknownName } from "./names.js";
import { asksForNetwork, EDGE_KEYS } from "./network-keys.js";
import { plainSpelling } from "./whole-ids.js";

type Kind = "node" | "edge";

const NODE_ROLES: readonly Role[] = ["x", "y", "longitude", "latitude", "id"];

const toNumber = (value: unknown): number =>
  typeof value === "string" ? parseDecimal(value.trim()) : Number.isFinite(value) ? (value as number) : Number.NaN;

export const isId = (value: unknown): value is NodeId =>
  (typeof value === "string" && value !== "") || Number.isFinite(value);

/** Collects a graph whose nodes and edges have attributes, and makes a hop instance without limits of it. */
export class Network {
  name = "";
  directed?: boolean;
  /** The coordinate reference system that the file names. */
  crs?: string;
  /** The points through which an edge runs between its ends, where it is not straight. */
  readonly bends: (readonly { readonly x: number; readonly y: number }[] | undefined)[] = [];
  readonly attributes: Record<Kind, Attributes>;
  private readonly index = new NodeIndex();
  private readonly edges: HopInstance["edges"] = [];
  private readonly origins: Record<Kind, number[]> = { node: [], edge: [] };

  /** `placeOf` names, for messages, the origin that comes with each node and edge. */
  constructor(
    private readonly options: ReadInstanceOptions,
    private readonly placeOf: (origin: number, kind: Kind) => string,
  ) {
    const wants =
      (roles: readonly Role[], given = "") =>
      (name: string) =>
        isSameName(name, given) || roles.some((role) => candidateNames([name], role, options).length > 0);
    const isNetwork = asksForNetwork(options);
    this.attributes = {
      node: new Attributes(wants(isNetwork ? [...NODE_ROLES, "load"] : NODE_ROLES, options.nodeId)),
      edge: new Attributes(wants(isNetwork ? ["cost", ...EDGE_KEYS] : ["cost"], options.cost)),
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
    const { located, geographic } = this.locateNodes(nodes);
    const positions = located.filter((position) => position !== undefined);
    if (positions.length === 0) refuseIdleCoordinates(options, "a graph whose nodes have no coordinates");
    const ends = new Int32Array(2 * edges.length);
    edges.forEach((edge, e) => {
      ends[2 * e] = this.find(edge.from, e);
      ends[2 * e + 1] = this.find(edge.to, e);
      edge.from = nodes[ends[2 * e]];
      edge.to = nodes[ends[2 * e + 1]];
    });
    const choice = chooseCost(this.attributes.edge.names, positions.length > 0, options);
    if (choice === "distance") {
      const lacking = [...new Set(ends.filter((node) => !located[node]))].sort((a, b) => a - b);
      if (lacking.length > 0) {
        const which = listed(lacking.map((node) => nodes[node]));
        const advice = "--cost unit makes every edge cost 1";
        throw new InputError(`the edges have no costs, and these nodes lack coordinates: ${which}; ${advice}`);
      }
      const distance = distanceAsCost(positions, geographic, options);
      edges.forEach((edge, e) => {
        const path = [located[ends[2 * e]], ...(this.bends[e] ?? []), located[ends[2 * e + 1]]] as Position[];
        edge.cost = path.slice(1).reduce((sum, point, i) => sum + distance(path[i], point), 0);
      });
    } else if (choice !== "unit") this.takeCosts(choice);
    for (const key of EDGE_KEYS) {
      for (const [e, value] of this.amounts("edge", key, choice) ?? []) Object.assign(edges[e], { [key]: value });
    }
    const loads = this.amounts("node", "load")?.map(([node, load]) => ({ node: nodes[node], load }));
    const directed = this.directed ?? options.directed;
    return {
      formatVersion: 1,
      model: "hop",
      ...(name !== "" && { name }),
      ...(directed && { directed }),
      nodes,
      edges,
      ...(loads && { loads }),
      ...(positions.length > 0 && { positions, ...(geographic && { geographic }) }),
    };
  }

  private fail(kind: Kind, item: number, problem: string): never {
    throw new InputError(problem, this.placeOf(this.origins[kind][item], kind));
  }

  private find(id: NodeId, edge: number): number {
    const exact = this.index.find(id);
    const node = exact >= 0 ? exact : this.index.find(plainSpelling(String(id)));
    return node >= 0 ? node : this.fail("edge", edge, `an edge names the unknown node ${quoted(id)}`);
  }

  /** On request, the nodes or edges that have this key of the `network` model, with its values. */
  private amounts(
    kind: Kind,
    key: Role,
    taken?: number | string,
  ): (readonly [item: number, value: number])[] | undefined {
    const { options } = this;
    const attributes = this.attributes[kind];
    // A lone letter is as likely to be a colour.
    const match = candidateNames(attributes.names, key, options).find(
      ({ index, doubtful }) =>
        index !== taken && !doubtful && (attributes.names[index].length > 1 || options.columns?.[key]),
    );
    const given = options.columns?.[key];
    if (!asksForNetwork(options)) return undefined;
    if (given && !match) options.warn?.(`no ${kind} attribute ${quoted(given)} here, so this file gives no ${key}`);
    return (
      match &&
      attributes.column(match.index).flatMap((written, item) => {
        const value = toNumber(written);
        if (value >= 0) return [[item, value] as const];
        const problem = `${quoted(attributes.names[match.index])} must be a number, at least 0, not ${quoted(String(written))}`;
        return this.fail(kind, item, problem);
      })
    );
  }

  private takeCosts(column: number): void {
    const values = this.attributes.edge.column(column);
    const name = quoted(this.attributes.edge.names[column]);
    this.edges.forEach((edge, e) => {
      edge.cost = toNumber(values[e]);
      if (!Number.isNaN(edge.cost)) return;
      const value = values[e];
      const found = typeof value === "object" ? "several values" : quoted(String(value));
      const fault = value === undefined ? `has no ${name}` : `has ${found} as its ${name}, which is not a number`;
      this.fail("edge", e, `the edge from ${quoted(edge.from)} to ${quoted(edge.to)} ${fault}`);
    });
  }

  private locateNodes(nodes: readonly NodeId[]): { located: (Position | undefined)[]; geographic: boolean } {
    const attributes = this.attributes.node;
    const column = (role: Role): readonly unknown[] => {
      const given = this.options.columns?.[role];
      const close = candidateNames(attributes.names, role, this.options).filter(({ looseness }) => looseness < 2);
      if (given && indexOfName(attributes.names, given) < 0)
        throw unknownName("node attribute", given, attributes.names);
      return close.length > 0 ? attributes.column(close[0].index) : [];
    };
    const namesLongitude = !this.options.columns?.x && column("longitude").length > 0 && column("latitude").length > 0;
    const geographic = areDegrees(namesLongitude, this.crs, this.options);
    const [xs, ys] = namesLongitude ? [column("longitude"), column("latitude")] : [column("x"), column("y")];
    const located = nodes.map((node, i) => {
      const [x, y] = [toNumber(xs[i]), toNumber(ys[i])];
      return Number.isNaN(x) || Number.isNaN(y) ? undefined : { node, x, y };
    });
    return { located, geographic };
  }
}
