import { InputError, type NodeIndex } from "@tree-admm/core";
import type { ListedNodes } from "../optional/nodes.js";
import type { Network } from "../problem.js";
import type { NetworkInstance } from "../schema.js";
import { type Cable, CablePrices } from "./cable-prices.js";
import { type FlowLevels, flowLevelsOf } from "./flow-levels.js";
import { fits, tolerated } from "./tolerance.js";

export { type Cable, fits, tolerated };

/** The loads, and the limits and costs of the flows that they cause. */
export interface LoadData {
  /** What each node draws, 0 at a root. Null without a root. */
  readonly listedLoads: Float64Array | null;
  /** The same, but null unless a capacity, a choice of cables or a resistance depends on them. */
  readonly loads: Float64Array | null;
  /** With those of the optional nodes. */
  readonly totalLoad: number;
  /** The most flow on each edge, by its own limit and by the largest cable. Null if no flow can reach any. */
  readonly capacities: Float64Array | null;
  readonly levels: FlowLevels | null;
  /**
   * The steps in which an edge's cost rises with its flow: capacities and factors both rise, and the first factor is 1.
   * They are the types that some flow would take or, where types have losses, one for each level of flow.
   */
  readonly cables: readonly Cable[];
  /** The exact factors, in the same unit. The steps state them, but for losses on flows that have no levels. */
  readonly prices: CablePrices;
  readonly hasUnstatedLosses: boolean;
  /** The types as they are listed. Null without any. */
  readonly catalogue: CablePrices | null;
  readonly resistances: Float64Array | null;
}

const ONE_PRICE = new CablePrices([{ name: "", capacity: Infinity, factor: 1 }]);

export const NO_LOADS: LoadData = {
  listedLoads: null,
  loads: null,
  totalLoad: 0,
  capacities: null,
  levels: null,
  cables: [],
  prices: ONE_PRICE,
  hasUnstatedLosses: false,
  catalogue: null,
  resistances: null,
};

type LoadKeys = Pick<NetworkInstance, "edges" | "loads" | "capacity" | "cables">;

/** Loads get squared, and multiplied by resistances; factors by costs. */
const LARGEST = 1e50;

/** The mean of the loads above 0, which is the unit of an overload. */
export function meanLoad(loads: Float64Array): number {
  const drawn = loads.filter((load) => load > 0);
  return drawn.reduce((sum, load) => sum + load, 0) / drawn.length || 1;
}

/** What every tree has to feed. */
export const requiredLoad = ({ listedLoads, optional, totalLoad }: Network): number =>
  optional && listedLoads ? listedLoads.reduce((sum, load, v) => sum + load * optional.required[v], 0) : totalLoad;

function checked(value: number, place: string): number {
  if (value <= LARGEST) return value;
  throw new InputError(`must be at most ${LARGEST}, not ${value}`, place);
}

function nodeLoads(
  { loads }: LoadKeys,
  nodes: NodeIndex,
  roots: readonly number[],
  sites: ListedNodes | null,
): Float64Array {
  const drawn = new Float64Array(nodes.ids.length).fill(loads || sites ? 0 : 1);
  if (sites && !loads) for (const v of [...sites.terminals, ...sites.prizes.keys()]) drawn[v] = 1;
  const seen = new Set<number>();
  loads?.forEach(({ node, load }, i) => {
    const v = nodes.get(node, `loads[${i}].node`);
    if (seen.has(v)) throw new InputError(`node ${JSON.stringify(node)} is listed twice`, `loads[${i}].node`);
    seen.add(v);
    drawn[v] = checked(load, `loads[${i}].load`);
  });
  for (const root of roots) drawn[root] = 0;
  return drawn;
}

/** With their listed factors. A type without a name goes by its position. */
function listedCables({ cables = [], edges }: LoadKeys): Cable[] {
  const negative = cables.length > 0 ? edges.findIndex(({ cost }) => cost < 0) : -1;
  if (negative >= 0) {
    throw new InputError(`must be at least 0 beside cables, not ${edges[negative].cost}`, `edges[${negative}].cost`);
  }
  const named = cables.map(({ name, capacity, factor, resistance = 0 }, i) => ({
    name: name ?? `type ${i + 1}`,
    capacity,
    factor: checked(factor, `cables[${i}].factor`),
    resistance: checked(resistance, `cables[${i}].resistance`),
  }));
  const twice = named.findIndex(({ name }, i) => named.findIndex((other) => other.name === name) < i);
  if (twice >= 0) throw new InputError(`${JSON.stringify(named[twice].name)} is listed twice`, `cables[${twice}].name`);
  return named;
}

/** Those that some flow would take if losses did not count. */
function usefulCables(types: readonly Cable[], totalLoad: number): Cable[] {
  const useful: Cable[] = [];
  for (const { resistance: _, ...cable } of types.toSorted((a, b) => a.factor - b.factor || b.capacity - a.capacity)) {
    const carried = useful.at(-1)?.capacity ?? -1;
    if (cable.capacity > carried && !fits(totalLoad, carried)) useful.push(cable);
  }
  return useful;
}

/** A type without losses for each level of flow, at the price of the best listed one. */
function pricedLevels(catalogue: CablePrices, { unit, most }: FlowLevels, from: number): Cable[] {
  return Array.from({ length: Math.max(1, most + 1 - from) }, (_, i) => {
    const flow = (from + i) * unit;
    return { name: catalogue.typeAt(flow).name, capacity: flow, factor: catalogue.factorAt(flow) };
  });
}

function firstKeyOfFlows(instance: LoadKeys): string | undefined {
  const key = (["loads", "capacity", "cables"] as const).find((name) => instance[name] !== undefined);
  const e = instance.edges.findIndex(({ capacity, resistance }) => capacity !== undefined || resistance !== undefined);
  return (
    key ?? (e < 0 ? undefined : `edges[${e}].${instance.edges[e].capacity === undefined ? "resistance" : "capacity"}`)
  );
}

/** `leastFactor` is the cheapest cable's, by which the edges' costs are to be multiplied. */
export function compileLoads(
  instance: LoadKeys,
  nodes: NodeIndex,
  roots: readonly number[],
  sites: ListedNodes | null,
): LoadData & { leastFactor: number } {
  const key = firstKeyOfFlows(instance);
  if (key !== undefined && roots.length === 0) throw new InputError("needs a root, from which the loads are fed", key);
  const listedLoads = roots.length > 0 ? nodeLoads(instance, nodes, roots, sites) : null;
  const totalLoad = listedLoads?.reduce((sum, load) => sum + load, 0) ?? 0;
  const types = listedCables(instance);
  const plain = usefulCables(types, totalLoad);
  const largest = plain.at(-1)?.capacity ?? Infinity;
  const edges = key === undefined ? [] : instance.edges;
  const limits = new Float64Array(edges.length);
  const listed = new Float64Array(edges.length);
  edges.forEach(({ capacity, resistance }, e) => {
    limits[e] = Math.min(capacity ?? instance.capacity ?? Infinity, largest);
    if (resistance) listed[e] = checked(resistance, `edges[${e}].resistance`);
  });
  const capacities = limits.every((limit) => fits(totalLoad, limit)) ? null : limits;
  const resistances = totalLoad > 0 && listed.some((resistance) => resistance > 0) ? listed : null;
  const mostFlow = limits.reduce((most, limit) => Math.max(most, Math.min(limit, totalLoad)), 0);
  const levels = listedLoads && key !== undefined ? flowLevelsOf(listedLoads, tolerated(mostFlow)) : null;
  const hasLosses = totalLoad > 0 && types.some(({ resistance }) => resistance);
  const catalogue = types.length > 0 ? new CablePrices(hasLosses ? types : plain) : null;
  const allDraw = listedLoads?.every((load, v) => load > 0 || roots.includes(v));
  const useful =
    hasLosses && catalogue && levels
      ? usefulCables(pricedLevels(catalogue, levels, Number(allDraw)), totalLoad)
      : plain;
  const hasUnstatedLosses = hasLosses && !levels;
  const leastFactor = useful[0]?.factor ?? 1;
  const relative = (list: readonly Cable[]): Cable[] =>
    list.map((type) => ({
      ...type,
      factor: type.factor / leastFactor,
      resistance: (type.resistance ?? 0) / leastFactor,
    }));
  return {
    listedLoads,
    loads: capacities || resistances || useful.length > 1 || hasUnstatedLosses ? listedLoads : null,
    totalLoad,
    capacities,
    levels,
    cables: relative(useful),
    prices: catalogue ? new CablePrices(relative(hasUnstatedLosses ? types : useful)) : ONE_PRICE,
    hasUnstatedLosses,
    catalogue,
    resistances,
    leastFactor,
  };
}
