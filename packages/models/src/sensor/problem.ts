import {
  type Adjacency,
  adjacency,
  createGraph,
  type Graph,
  hopDistances,
  InputError,
  indexNodes,
} from "@tree-admm/core";
import { parse } from "../shared/parse.js";
import { findLinks } from "./links.js";
import { type SensorInstance, sensorInstanceSchema } from "./schema.js";

/** Bits per round, joules, and the customary constants of the first-order radio model. */
export const DEFAULTS = { traffic: 4000, battery: 2, electronics: 50e-9, freeSpace: 10e-12, multipath: 0.0013e-12 };

/** A sensor instance with its nodes and links numbered. A limit that the instance does not set is +∞. */
export interface SensorProblem {
  readonly graph: Graph;
  readonly neighbours: Adjacency;
  readonly sinks: readonly number[];
  readonly isSink: Uint8Array;
  /** The other nodes, in order of their fewest hops to a sink. */
  readonly sensors: Int32Array;
  /** −1 where no sink can be reached. */
  readonly fewestHops: Int32Array;
  /** 0 at a sink. */
  readonly traffic: Float64Array;
  readonly totalTraffic: number;
  /** +∞ at a sink. */
  readonly battery: Float64Array;
  /** Joules to receive one bit. */
  readonly electronics: number;
  /** Each link's metres. */
  readonly length: Float64Array;
  /** Joules to receive one bit and send it on over each link. */
  readonly relayCost: Float64Array;
  readonly hops: number;
  readonly maxDegree: number;
}

/** The share of its battery that a sensor spends in a round to send `load` bits, its own among them, over a link. */
export function drainOf(problem: SensorProblem, sensor: number, link: number, load: number): number {
  return (load * problem.relayCost[link] - problem.traffic[sensor] * problem.electronics) / problem.battery[sensor];
}

/** How many sensors may send to a node. */
export function childLimit({ maxDegree, isSink }: SensorProblem, node: number): number {
  return maxDegree - 1 + isSink[node];
}

function checkNodes({ nodes, geographic }: SensorInstance, isSink: Uint8Array): void {
  nodes.forEach(({ x, y, traffic }, v) => {
    if (isSink[v] && traffic) throw new InputError("a sink sends nothing", `nodes[${v}].traffic`);
    if (geographic && (Math.abs(x) > 360 || Math.abs(y) > 90)) {
      throw new InputError(`(${x}, ${y}) is no longitude and latitude`, `nodes[${v}]`);
    }
  });
}

export function compileSensor(data: unknown): SensorProblem {
  const instance = parse(sensorInstanceSchema, data);
  const { nodes, radio } = instance;
  const unlinked = createGraph({ nodes: nodes.map(({ id }) => id), edges: [] });
  const index = indexNodes(unlinked);
  const isSink = new Uint8Array(nodes.length);
  const sinks = instance.sinks.map((id, position) => {
    const sink = index.get(id, `sinks[${position}]`);
    if (isSink[sink]) throw new InputError(`sink ${JSON.stringify(id)} is listed twice`, `sinks[${position}]`);
    isSink[sink] = 1;
    return sink;
  });
  checkNodes(instance, isSink);
  const supply = (key: "traffic" | "battery", atSink: number): Float64Array =>
    Float64Array.from(nodes, (node, v) => (isSink[v] ? atSink : (node[key] ?? instance[key] ?? DEFAULTS[key])));
  const traffic = supply("traffic", 0);
  const battery = supply("battery", Infinity);
  const totalTraffic = traffic.reduce((sum, bits) => sum + bits, 0);
  if (totalTraffic === 0) throw new InputError("no sensor has anything to send, so none would ever die");

  const { tail, head, length } = findLinks(instance, isSink);
  const electronics = radio?.electronics ?? DEFAULTS.electronics;
  const freeSpace = radio?.freeSpace ?? DEFAULTS.freeSpace;
  const multipath = radio?.multipath ?? DEFAULTS.multipath;
  // The d⁴ law takes over where it meets the d² law.
  const relayCost = length.map((d) => 2 * electronics + Math.max(freeSpace * d ** 2, multipath * d ** 4));
  if (
    relayCost.some((cost, e) => !Number.isFinite((cost * totalTraffic) / Math.min(battery[tail[e]], battery[head[e]])))
  ) {
    throw new InputError("the energies are too large to compute; check the units");
  }
  const graph = { ...unlinked, edgeCount: tail.length, tail, head };
  const neighbours = adjacency(graph);
  const fewestHops = hopDistances(neighbours, sinks);
  const sensors = Int32Array.from(nodes.keys()).filter((v) => !isSink[v]);
  return {
    graph,
    neighbours,
    sinks,
    isSink,
    sensors: sensors.sort((a, b) => fewestHops[a] - fewestHops[b] || a - b),
    fewestHops,
    traffic,
    totalTraffic,
    battery,
    electronics,
    length,
    relayCost,
    hops: instance.hops ?? Infinity,
    maxDegree: instance.maxDegree ?? Infinity,
  };
}
