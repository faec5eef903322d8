import { type Adjacency, adjacency, type Graph, InputError, type NodeId, NodeIndex } from "@tree-admm/core";
import { parse } from "../../shared/parse.js";
import { underFaultRules } from "../restoration/fault-rules.js";
import { type Isolation, isolateFaults } from "../restoration/isolation.js";
import { type RadialInstance, radialInstanceSchema } from "../schema.js";
import { type Banks, findBanks } from "./banks.js";
import { findBranch } from "./branch-names.js";
import { findDeadSections } from "./dead-sections.js";
import { findLevels, type Levels } from "./levels.js";

export interface Scenario {
  readonly name: string;
  /** The weights add up to 1. */
  readonly weight: number;
  readonly p: Float64Array;
  readonly q: Float64Array;
  /** The active load before generation is taken off. */
  readonly load: Float64Array;
  /** Each source's voltage, in the order of `sources`. */
  readonly vSource: Float64Array;
}

/** The buses and the branches, numbered in the order of the instance. */
export interface FeederTopology {
  readonly graph: Graph;
  readonly adjacent: Adjacency;
  readonly sources: Int32Array;
}

/** A topology with its switches. */
export interface SwitchedTopology extends FeederTopology {
  /** 1 for each bus that no branch has to feed: a source, or one out of service. */
  readonly isRoot: Uint8Array;
  readonly r: Float64Array;
  /** 1 for each branch without impedance or ratio. */
  readonly isCoupler: Uint8Array;
  /** 1 for each branch that the instance has closed; and likewise once the outages are isolated. */
  readonly normal: Uint8Array;
  readonly present: Uint8Array;
  readonly switchable: Uint8Array;
  /** The bus from which each branch stays charged while it is open, or −1. */
  readonly liveEnd: Int32Array;
  readonly levels: Levels;
  /** The branches that are out of service, by an outage or to isolate a fault. */
  readonly outages: readonly number[];
  /** With faults. */
  readonly isolation?: Isolation;
}

/** A radial instance on typed arrays. A missing limit is 0 or +∞. */
export interface Feeder extends SwitchedTopology {
  readonly instance: RadialInstance;
  /** kW per unit of power. */
  readonly kilowatts: number;
  /** The voltage held at a source or a PV bus, else 0. */
  readonly vSet: Float64Array;
  readonly vMin: Float64Array;
  readonly vMax: Float64Array;
  readonly x: Float64Array;
  readonly iMax: Float64Array;
  readonly iMaxFrom: Float64Array;
  readonly sMax: Float64Array;
  /** The share of its rating that each branch may carry: 1, or what it carried before a fault. */
  readonly mostLoading: Float64Array;
  /** After a fault: 1 for each bus whose load must not be shed; and the end that each branch must not feed, or −1. */
  readonly staysFed?: Uint8Array;
  readonly upperEnd?: Int32Array;
  /** With outages or faults: the feeder without them. */
  readonly intact?: Feeder;
  readonly banks: Banks;
  /** 1 for each bus of a section without load that is switched off, and stays so. */
  readonly dead: Uint8Array;
  /** Whether there are outages or faults, so that buses may be left dark. */
  readonly restoring: boolean;
  /** Each bus's active load, as the scenarios' mean. */
  readonly demand: Float64Array;
  /** What it counts to feed each bus, as a whole number so that equal sums compare equal; and all buses. */
  readonly worth: Float64Array;
  readonly totalWorth: number;
  readonly fewestOperations: boolean;
  readonly scenarios: readonly Scenario[];
  readonly weights: { readonly loss: number; readonly voltageDeviation: number; readonly loadBalance: number };
  readonly maxSwitching: number;
  readonly ignoreLimits: boolean;
}

function indexBuses({ buses }: RadialInstance): NodeIndex {
  const index = new NodeIndex();
  buses.forEach(({ id }, v) => {
    if (index.add(id) !== v) throw new InputError(`bus ${JSON.stringify(id)} is listed twice`, `buses[${v}].id`);
  });
  return index;
}

function connect({ buses, branches }: RadialInstance, index: NodeIndex): Graph {
  const end = (side: "from" | "to") =>
    Int32Array.from(branches, (branch, e) => index.get(branch[side], `branches[${e}].${side}`));
  const tail = end("from");
  const head = end("to");
  const loop = tail.findIndex((v, e) => v === head[e]);
  if (loop >= 0) throw new InputError("joins a bus to itself", `branches[${loop}]`);
  return { nodeCount: buses.length, edgeCount: branches.length, tail, head, directed: false, ids: index.ids };
}

/** The buses of a list in which none may be repeated. */
function distinctBuses(index: NodeIndex, ids: readonly NodeId[], place: (position: number) => string): Int32Array {
  const seen = new Set<number>();
  for (const [i, id] of ids.entries()) {
    if (seen.add(index.get(id, place(i))).size === i)
      throw new InputError(`bus ${JSON.stringify(id)} is listed twice`, place(i));
  }
  return Int32Array.from(seen);
}

function sourceVoltages(instance: RadialInstance, index: NodeIndex, sources: Int32Array, s: number): Float64Array {
  const { vSource, sources: own = [] } = instance.scenarios?.[s] ?? {};
  const voltages = Float64Array.from(sources, (v) => vSource ?? instance.buses[v].vSet ?? instance.vSource ?? 1);
  const place = (at: number) => `scenarios[${s}].sources[${at}].bus`;
  const ids = own.map(({ bus }) => bus);
  for (const [i, v] of distinctBuses(index, ids, place).entries()) {
    if (!sources.includes(v)) throw new InputError(`bus ${JSON.stringify(ids[i])} is not a source`, place(i));
    voltages[sources.indexOf(v)] = own[i].vSet;
  }
  return voltages;
}

function compileScenarios(instance: RadialInstance, index: NodeIndex, sources: Int32Array): Scenario[] {
  const { buses, scenarios = [{}] } = instance;
  const total = scenarios.reduce((sum, { weight = 1 }) => sum + weight, 0);
  if (total === 0) throw new InputError("needs a weight above 0", "scenarios");
  return scenarios.map(({ name, weight = 1, scale = 1, loads = [] }, s) => {
    const p = Float64Array.from(buses, (bus) => scale * (bus.p ?? 0));
    const q = Float64Array.from(buses, (bus) => scale * (bus.q ?? 0));
    const gross = Float64Array.from(buses, (bus, v) => p[v] + scale * (bus.pGen ?? 0));
    const ids = loads.map(({ bus }) => bus);
    for (const [i, v] of distinctBuses(index, ids, (at) => `scenarios[${s}].loads[${at}].bus`).entries())
      [p[v], q[v], gross[v]] = [loads[i].p, loads[i].q, loads[i].p + (loads[i].pGen ?? 0)];
    const load = gross.map((power, v) => Math.max(0, power + (buses[v].pCurrent ?? 0)) + Math.max(0, buses[v].g ?? 0));
    const dropped = buses.findIndex(({ inService }, v) => inService === false && (p[v] !== 0 || q[v] !== 0));
    if (dropped >= 0) throw new InputError("is out of service, but has a load", `buses[${dropped}]`);
    const vSource = sourceVoltages(instance, index, sources, s);
    return { name: name ?? String(s + 1), weight: weight / total, p, q, load, vSource };
  });
}

function compileWeights({ objective, branches }: RadialInstance): Feeder["weights"] {
  const { loss = 1, voltageDeviation = 0, loadBalance = 0 } = objective ?? {};
  if (loss + voltageDeviation + loadBalance === 0) throw new InputError("needs a weight above 0", "objective");
  if (loadBalance > 0 && !branches.some(({ iMax, iMaxFrom, sMax }) => iMax ?? iMaxFrom ?? sMax)) {
    throw new InputError("needs branches with a rating, iMax or sMax", "objective.loadBalance");
  }
  return { loss, voltageDeviation, loadBalance };
}

function compileNetwork(instance: RadialInstance, index: NodeIndex, locked: ReadonlySet<number>): SwitchedTopology {
  const { buses, branches } = instance;
  const graph = connect(instance, index);
  const sources = distinctBuses(index, instance.sources, (at) => `sources[${at}]`);
  const off = sources.findIndex((v) => buses[v].inService === false);
  if (off >= 0)
    throw new InputError(`bus ${JSON.stringify(instance.sources[off])} is out of service`, `sources[${off}]`);
  const ends = (e: number) => [buses[graph.tail[e]], buses[graph.head[e]]];
  const usable = (e: number) => ends(e).every(({ inService }) => inService !== false);
  const negative = branches.findIndex(({ r }, e) => r < 0 && !ends(e).some(({ internal }) => internal));
  if (negative >= 0) throw new InputError("must be at least 0", `branches[${negative}].r`);
  const normal = Uint8Array.from(branches, ({ closed = true }) => Number(closed));
  const stray = normal.findIndex((closed, e) => closed === 1 && !usable(e));
  if (stray >= 0) throw new InputError("is closed, but ends at a bus that is out of service", `branches[${stray}]`);
  const topology = { graph, adjacent: adjacency(graph), sources };
  const levels = findLevels(instance, topology, normal);
  const switchable = Uint8Array.from(branches, (branch, e) =>
    Number((branch.switchable ?? true) && usable(e) && !locked.has(e) && !levels.barred[e]),
  );
  const liveEnd = Int32Array.from(branches, ({ opensAt }, e) =>
    opensAt ? graph[opensAt === "to" ? "tail" : "head"][e] : -1,
  );
  const isRoot = Uint8Array.from(buses, ({ inService }) => Number(inService === false));
  for (const v of sources) isRoot[v] = 1;
  const r = Float64Array.from(branches, (branch) => branch.r);
  const isCoupler = Uint8Array.from(branches, ({ x, tap = 1, shift }, e) => Number(!r[e] && !x && tap === 1 && !shift));
  return { ...topology, isRoot, r, isCoupler, normal, present: normal, switchable, liveEnd, levels, outages: [] };
}

/** The network once its outages and faults are isolated. */
function isolate(instance: RadialInstance, intact: SwitchedTopology, locked: ReadonlySet<number>): SwitchedTopology {
  const isolation = instance.faults?.length ? isolateFaults(instance, intact, locked) : undefined;
  const unusable = new Map(isolation?.unusable);
  for (const [i, given] of instance.outages?.entries() ?? [])
    unusable.set(findBranch(instance, given, `outages[${i}]`), -1);
  const [present, switchable, liveEnd] = [intact.normal.slice(), intact.switchable.slice(), intact.liveEnd.slice()];
  for (const [e, end] of unusable) [present[e], switchable[e], liveEnd[e]] = [0, 0, end];
  return { ...intact, present, switchable, liveEnd, outages: [...unusable.keys()], isolation };
}

function compileVoltages({ buses, ...general }: RadialInstance, { sources }: SwitchedTopology) {
  const vMin = Float64Array.from(buses, (bus) => (bus.internal ? 0 : (bus.vMin ?? general.vMin ?? 0)));
  const vMax = Float64Array.from(buses, (bus) => (bus.internal ? Infinity : (bus.vMax ?? general.vMax ?? Infinity)));
  const crossed = vMin.findIndex((least, v) => least > vMax[v]);
  if (crossed >= 0) throw new InputError(`vMin ${vMin[crossed]} is above vMax ${vMax[crossed]}`, `buses[${crossed}]`);
  const reversed = buses.findIndex(({ qMin = -Infinity, qMax = Infinity }) => qMin > qMax);
  if (reversed >= 0) throw new InputError("qMin is above qMax", `buses[${reversed}]`);
  const vSet = Float64Array.from(buses, (bus) => bus.vSet ?? 0);
  for (const v of sources) vSet[v] ||= general.vSource ?? 1;
  return { vSet, vMin, vMax };
}

/**
 * Loads count in a decimal unit near 10⁻⁹ of their sum. A bus without load counts 1, and so is fed where it can be;
 * but after a fault it is not worth an operation.
 */
function compileDemand({ buses }: RadialInstance, network: SwitchedTopology, scenarios: readonly Scenario[]) {
  const demand = Float64Array.from(buses, (_, v) => scenarios.reduce((sum, one) => sum + one.weight * one.load[v], 0));
  const loaded = Uint8Array.from(buses, ({ pCurrent, qCurrent }, v) =>
    Number(Boolean(pCurrent || qCurrent || scenarios.some(({ p, q, load }) => p[v] || q[v] || load[v]))),
  );
  const dead = findDeadSections(network, loaded);
  const weighted = demand.map((load, v) => load * (buses[v].priority ?? 1));
  const unit = 10 ** (Math.floor(Math.log10(weighted.reduce((a, b) => a + b, 0) || 1)) - 9);
  const worth = weighted.map((load, v) =>
    network.isRoot[v] || dead[v] || (network.isolation && load === 0) ? 0 : Math.round(load / unit) || 1,
  );
  return { demand, dead, worth, totalWorth: worth.reduce((a, b) => a + b, 0) };
}

export function compileFeeder(data: unknown, ignoreLimits = false): Feeder {
  const instance = parse(radialInstanceSchema, data);
  const { branches } = instance;
  const index = indexBuses(instance);
  const locked = new Set(instance.locked?.map((given, i) => findBranch(instance, given, `locked[${i}]`)));
  const whole = compileNetwork(instance, index, locked);
  const network = isolate(instance, whole, locked);
  for (const [i, { node }] of instance.positions?.entries() ?? []) index.get(node, `positions[${i}].node`);
  const scenarios = compileScenarios(instance, index, network.sources);
  const feeder: Feeder = {
    ...network,
    ...compileVoltages(instance, network),
    ...compileDemand(instance, network, scenarios),
    instance,
    kilowatts: 1e3 * instance.baseMVA,
    x: Float64Array.from(branches, ({ x }) => x),
    iMax: Float64Array.from(branches, ({ iMax }) => iMax ?? Infinity),
    iMaxFrom: Float64Array.from(branches, ({ iMax, iMaxFrom }) => iMaxFrom ?? iMax ?? Infinity),
    sMax: Float64Array.from(branches, ({ sMax }) => sMax ?? Infinity),
    mostLoading: new Float64Array(branches.length).fill(1),
    banks: findBanks(network),
    restoring: network.outages.length > 0 || network.isolation !== undefined,
    fewestOperations: instance.fewestOperations ?? false,
    scenarios,
    weights: compileWeights(instance),
    maxSwitching: instance.maxSwitching ?? Infinity,
    ignoreLimits,
  };
  if (!feeder.restoring) return feeder;
  const intact = { ...feeder, ...whole, isolation: undefined };
  return { ...(feeder.isolation ? underFaultRules(feeder, intact) : feeder), intact };
}
