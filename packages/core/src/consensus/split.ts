import type { Instance } from "../contracts/model.js";
import { InputError } from "../errors.js";
import { type Adjacency, adjacency, hopDistances } from "../graph/adjacency.js";
import { indexNodes, nodeId, nodeLabel } from "../graph/graph.js";
import type { NodeId } from "../graph/node-index.js";
import { hashJson } from "./bytes.js";
import type { AgentPlugin, Divisible } from "./contracts.js";
import { contactGraph, farthest, neighbourhoods } from "./overlay.js";
import { type Share, type Topology, topologyGraph } from "./share.js";

export function agentPluginFor(plugins: readonly AgentPlugin[], model: string): AgentPlugin {
  const plugin = plugins.find(({ name }) => name === model);
  if (plugin) return plugin;
  const able = plugins.map(({ name }) => name).join(", ") || "none";
  throw new InputError(`agents cannot solve the model ${JSON.stringify(model)}; they can solve: ${able}`);
}

/** Each node's region. The regions grow from seeds that are far apart, taking a node each in turn. */
function growRegions(ways: Adjacency, count: number): number[] {
  const seeds = [0];
  while (seeds.length < count) seeds.push(farthest(hopDistances(ways, seeds)));
  const owner = new Array<number>(ways.start.length - 1).fill(-1);
  function* claim(seed: number): Generator<void> {
    const members = [seed];
    for (const member of members) {
      for (const next of ways.node.subarray(ways.start[member], ways.start[member + 1])) {
        if (owner[next] >= 0) continue;
        owner[next] = owner[seed];
        members.push(next);
        yield;
      }
    }
  }
  for (const [region, seed] of seeds.entries()) owner[seed] = region;
  for (let growing = seeds.map(claim); growing.length > 0; ) growing = growing.filter((turn) => !turn.next().done);
  return owner;
}

/** One share for each node, or for each of `agents` connected regions. Throws `InputError` or `InfeasibleError`. */
export function splitInstance(instance: Instance, plugins: readonly AgentPlugin[], agents?: number): Share[] {
  const whole = agentPluginFor(plugins, instance.model).prepare(instance);
  const { graph } = whole;
  const count = agents ?? graph.nodeCount;
  if (!Number.isInteger(count) || count < 1 || count > graph.nodeCount) {
    throw new InputError(`must be a whole number from 1 to ${graph.nodeCount}, the nodes, not ${count}`, "agents");
  }
  const { shape, ways } = connectedShape(whole);
  const owner = count === graph.nodeCount ? [...shape.nodes.keys()] : growRegions(ways, count);
  const parts = whole.divide(owner, count);
  return wrapShares(instance.model, { ...shape, owner }, parts, parts);
}

/**
 * One owner's share, made without the others' data. `common` is the instance without private data, with a list of each
 * agent's nodes under `agents`; all owners must use the same. `own` holds this owner's data under the model's keys.
 */
export function createShare(common: Instance, own: object, agent: number, plugins: readonly AgentPlugin[]): Share {
  const { agents: regions, ...instance } = common;
  const plugin = agentPluginFor(plugins, common.model);
  if (!plugin.prepareOwn) throw new InputError(`the shares of a ${plugin.name} model are made from the whole instance`);
  if (!Array.isArray(regions) || !regions.every((nodes) => Array.isArray(nodes) && nodes.length > 0)) {
    throw new InputError("must be a list with each agent's list of nodes", "agents");
  }
  if (!Number.isInteger(agent) || !regions[agent]) {
    throw new InputError(`must be a whole number below ${regions.length}, not ${agent}`, "agent");
  }
  const mine = new Set(regions[agent].map(String));
  const partial = plugin.prepareOwn(instance, { ...own }, (node) => mine.has(String(node)));
  const { graph } = partial;
  const index = indexNodes(graph);
  const owner = new Array<number>(graph.nodeCount).fill(-1);
  regions.forEach((nodes: NodeId[], region) => {
    for (const [i, id] of nodes.entries()) {
      const v = index.get(id, `agents[${region}][${i}]`);
      if (owner[v] >= 0) throw new InputError(`node ${nodeLabel(graph, v)} is listed twice`, `agents[${region}][${i}]`);
      owner[v] = region;
    }
  });
  if (owner.includes(-1)) throw new InputError(`node ${nodeLabel(graph, owner.indexOf(-1))} has no agent`, "agents");
  const topology = { ...connectedShape(partial).shape, owner };
  return wrapShares(common.model, topology, partial.divide(owner, regions.length), instance)[agent];
}

/** Whether a graph in pieces has a tree is the model's to say. Its agents get a contact from each piece to the first. */
function connectedShape({ graph, joined = [] }: Divisible) {
  const nodes = Array.from({ length: graph.nodeCount }, (_, v) => nodeId(graph, v));
  const listed = { nodes, tail: [...graph.tail], head: [...graph.head], directed: graph.directed, joined };
  const pieces = firstOfEachPiece(adjacency(contactGraph(listed)));
  if (pieces.length > 1 && joined.length > 0) {
    const [one, other] = pieces.map((v) => nodeLabel(graph, v));
    throw new InputError(
      `the graph is in pieces, so the agents of node ${one} and node ${other} cannot reach each other`,
    );
  }
  const shape = pieces.length > 1 ? { ...listed, joined: pieces } : listed;
  return { shape, ways: adjacency(contactGraph(shape)) };
}

function firstOfEachPiece({ start, node }: Adjacency): number[] {
  const reached = new Set<number>();
  const firsts: number[] = [];
  for (let first = 0; first < start.length - 1; first++) {
    if (reached.has(first)) continue;
    firsts.push(first);
    const piece = new Set([first]);
    for (const v of piece) {
      reached.add(v);
      for (const next of node.subarray(start[v], start[v + 1])) piece.add(next);
    }
  }
  return firsts;
}

/** The fingerprint covers the topology and `source`. */
function wrapShares(model: string, topology: Topology, parts: readonly unknown[], source: unknown): Share[] {
  const graph = topologyGraph(topology);
  const fingerprint = [topology, source].map((data) => hashJson(data).toString(16).padStart(8, "0")).join("");
  const kind = parts.length === graph.nodeCount ? "node" : "the region of node";
  return neighbourhoods(topology, parts.length).map((around, agent) => ({
    formatVersion: 1,
    kind: "share",
    model,
    fingerprint,
    agent,
    agents: parts.length,
    name: `${kind} ${nodeLabel(graph, topology.owner.indexOf(agent))}`,
    neighbours: [...around.keys()],
    topology,
    data: parts[agent],
  }));
}

/** Checks that these are all the shares of one split, and puts them in order. */
export function orderShares(shares: readonly Share[]): Share[] {
  const [first] = shares;
  if (!first) throw new InputError("there are no shares");
  const foreign = shares.find(({ fingerprint }) => fingerprint !== first.fingerprint);
  if (foreign) throw new InputError(`the shares of ${first.name} and ${foreign.name} come from different splits`);
  const byAgent = new Map(shares.map((share) => [share.agent, share]));
  return Array.from({ length: first.agents }, (_, agent) => {
    const share = byAgent.get(agent);
    if (!share) throw new InputError(`the share of agent ${agent} is missing`);
    return share;
  });
}

/** The instance again, from all its shares in any order. */
export function assembleInstance(shares: readonly Share[], plugins: readonly AgentPlugin[]): Instance {
  const ordered = orderShares(shares);
  return agentPluginFor(plugins, ordered[0].model).assemble(ordered);
}
