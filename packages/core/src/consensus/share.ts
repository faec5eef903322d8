import { InputError } from "../errors.js";
import type { Graph } from "../graph/graph.js";
import type { NodeId } from "../graph/node-index.js";

/** What every agent knows of the graph. Nodes are numbered by their place in `nodes`, edges are the instance's. */
export interface Topology {
  readonly nodes: readonly NodeId[];
  readonly tail: readonly number[];
  readonly head: readonly number[];
  readonly directed: boolean;
  /** Nodes that are neighbours without an edge between them, such as a feeder's sources. */
  readonly joined: readonly number[];
  /** Each node's agent. */
  readonly owner: readonly number[];
}

/** All that one agent is given, as plain JSON. */
export interface Share {
  readonly formatVersion: 1;
  readonly kind: "share";
  readonly model: string;
  /** The same in all shares of one split. */
  readonly fingerprint: string;
  /** Counted from 0. */
  readonly agent: number;
  readonly agents: number;
  /** For people. */
  readonly name: string;
  /** The agents that it may exchange messages with. */
  readonly neighbours: readonly number[];
  readonly topology: Topology;
  /** The model's own: this agent's costs, loads or commodities. */
  readonly data: unknown;
  /** See `addNoise`. The `steps` are the owner's secret; without them the costs in `data` are the noisy ones. */
  readonly noise?: { readonly scale: number; readonly steps?: readonly number[] };
}

export function topologyGraph({ nodes, tail, head, directed }: Topology): Graph {
  const ends = { tail: Int32Array.from(tail), head: Int32Array.from(head) };
  return { nodeCount: nodes.length, edgeCount: tail.length, ...ends, directed, ids: nodes };
}

function need(holds: boolean, place: string, expected: string): asserts holds {
  if (!holds) throw new InputError(`must be ${expected}`, place);
}

const isBelow = (value: unknown, count: number): boolean =>
  typeof value === "number" && Number.isInteger(value) && value >= 0 && value < count;

function needNumbers(list: unknown, place: string, count: number, length?: number): void {
  const expected = `a list of ${length === undefined ? "" : `${length} `}whole numbers below ${count}`;
  need(Array.isArray(list) && list.every((value) => isBelow(value, count)), place, expected);
  need(length === undefined || list.length === length, place, expected);
}

/** Validates a share from a file or the network. The model checks `data` when the agent is built. */
export function parseShare(data: unknown): Share {
  const share = data as Share | null;
  if (share?.kind !== "share") throw new InputError("this is not an agent's share; the command split writes them");
  if (share.formatVersion !== 1) {
    throw new InputError(`this release reads version 1, not ${JSON.stringify(share.formatVersion)}`, "formatVersion");
  }
  for (const key of ["model", "fingerprint", "name"] as const) need(typeof share[key] === "string", key, "text");
  need(typeof share.topology === "object" && share.topology !== null, "topology", "an object");
  const { nodes, tail, head, directed, joined, owner } = share.topology;
  const isId = (id: unknown): boolean => typeof id === "string" || typeof id === "number";
  need(Array.isArray(nodes) && nodes.every(isId), "topology.nodes", "a list of node ids");
  need(isBelow(share.agents - 1, nodes.length), "agents", `a whole number from 1 to ${nodes.length}`);
  need(isBelow(share.agent, share.agents), "agent", `a whole number below ${share.agents}`);
  need(typeof directed === "boolean", "topology.directed", "true or false");
  needNumbers(share.neighbours, "neighbours", share.agents);
  needNumbers(tail, "topology.tail", nodes.length);
  needNumbers(head, "topology.head", nodes.length, tail.length);
  needNumbers(joined, "topology.joined", nodes.length);
  needNumbers(owner, "topology.owner", share.agents, nodes.length);
  need(new Set(owner).size === share.agents, "topology.owner", "a list in which every agent has a node");
  if (share.noise === undefined) return share;
  const { scale, steps = [] } = share.noise ?? {};
  need(Number.isFinite(scale) && scale > 0, "noise.scale", "a number above 0");
  need(Array.isArray(steps) && steps.every(Number.isSafeInteger), "noise.steps", "a list of whole numbers");
  return share;
}
