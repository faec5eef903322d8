import { InputError, type NodeIndex } from "@tree-admm/core";
import type { NetworkInstance } from "../schema.js";

export interface Cable {
  readonly name: string;
  readonly capacity: number;
  /** Relative to the cheapest type's. */
  readonly factor: number;
}

/** The loads, and the limits and costs of the flows that they cause. */
export interface LoadData {
  /** What each node draws, 0 at a root. Null without a root. */
  readonly listedLoads: Float64Array | null;
  /** The same, but null unless a capacity, a choice of cables or a resistance depends on them. */
  readonly loads: Float64Array | null;
  readonly totalLoad: number;
  /** The most flow on each edge, by its own limit and by the largest cable. Null if no flow can reach any. */
  readonly capacities: Float64Array | null;
  /** The types that some flow would take: capacities and factors both rise, and the first factor is 1. */
  readonly cables: readonly Cable[];
  readonly resistances: Float64Array | null;
}

export const NO_LOADS: LoadData = {
  listedLoads: null,
  loads: null,
  totalLoad: 0,
  capacities: null,
  cables: [],
  resistances: null,
};

type Keys = Pick<NetworkInstance, "edges" | "loads" | "capacity" | "cables">;

/** A sum of loads may pass a capacity by rounding alone, as 0.1 + 0.2 passes 0.3. */
const ROUNDING = 1e-12;
/** Loads get squared, and multiplied by resistances; factors by costs. */
const LARGEST = 1e50;

/** The largest flow that counts as within the capacity. */
export const tolerated = (capacity: number): number => capacity * (1 + ROUNDING);

export const fits = (flow: number, capacity: number): boolean => flow <= tolerated(capacity);

/** The type that an edge takes for this flow; beyond all capacities, the largest. */
export function cableFor(cables: readonly Cable[], flow: number): Cable {
  let type = 0;
  while (type < cables.length - 1 && !fits(flow, cables[type].capacity)) type++;
  return cables[type];
}

/** The mean of the loads above 0, which is the unit of an overload. */
export function meanLoad(loads: Float64Array): number {
  const drawn = loads.filter((load) => load > 0);
  return drawn.reduce((sum, load) => sum + load, 0) / drawn.length || 1;
}

function checked(value: number, place: string): number {
  if (value <= LARGEST) return value;
  throw new InputError(`must be at most ${LARGEST}, not ${value}`, place);
}

function nodeLoads({ loads }: Keys, nodes: NodeIndex, roots: readonly number[]): Float64Array {
  const drawn = new Float64Array(nodes.ids.length).fill(loads ? 0 : 1);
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
function usefulCables({ cables = [], edges }: Keys, totalLoad: number): Cable[] {
  const negative = cables.length > 0 ? edges.findIndex(({ cost }) => cost < 0) : -1;
  if (negative >= 0) {
    throw new InputError(`must be at least 0 beside cables, not ${edges[negative].cost}`, `edges[${negative}].cost`);
  }
  const named = cables.map(({ name, capacity, factor }, i) => ({
    name: name ?? `type ${i + 1}`,
    capacity,
    factor: checked(factor, `cables[${i}].factor`),
  }));
  const twice = named.findIndex(({ name }, i) => named.findIndex((other) => other.name === name) < i);
  if (twice >= 0) throw new InputError(`${JSON.stringify(named[twice].name)} is listed twice`, `cables[${twice}].name`);
  const useful: Cable[] = [];
  for (const cable of named.sort((a, b) => a.factor - b.factor || b.capacity - a.capacity)) {
    const carried = useful.at(-1)?.capacity ?? -1;
    if (cable.capacity > carried && !fits(totalLoad, carried)) useful.push(cable);
  }
  return useful;
}

function firstKeyOfFlows(instance: Keys): string | undefined {
  const key = (["loads", "capacity", "cables"] as const).find((name) => instance[name] !== undefined);
  const e = instance.edges.findIndex(({ capacity, resistance }) => capacity !== undefined || resistance !== undefined);
  return (
    key ?? (e < 0 ? undefined : `edges[${e}].${instance.edges[e].capacity === undefined ? "resistance" : "capacity"}`)
  );
}

/** `leastFactor` is the cheapest cable's, by which the edges' costs are to be multiplied. */
export function compileLoads(
  instance: Keys,
  nodes: NodeIndex,
  roots: readonly number[],
): LoadData & { leastFactor: number } {
  const key = firstKeyOfFlows(instance);
  if (key !== undefined && roots.length === 0) throw new InputError("needs a root, from which the loads are fed", key);
  const listedLoads = roots.length > 0 ? nodeLoads(instance, nodes, roots) : null;
  const totalLoad = listedLoads?.reduce((sum, load) => sum + load, 0) ?? 0;
  const useful = usefulCables(instance, totalLoad);
  const leastFactor = useful[0]?.factor ?? 1;
  const largest = useful.at(-1)?.capacity ?? Infinity;
  const edges = key === undefined ? [] : instance.edges;
  const limits = new Float64Array(edges.length);
  const listed = new Float64Array(edges.length);
  edges.forEach(({ capacity, resistance }, e) => {
    limits[e] = Math.min(capacity ?? instance.capacity ?? Infinity, largest);
    if (resistance) listed[e] = checked(resistance, `edges[${e}].resistance`);
  });
  const capacities = limits.every((limit) => fits(totalLoad, limit)) ? null : limits;
  const resistances = totalLoad > 0 && listed.some((resistance) => resistance > 0) ? listed : null;
  return {
    listedLoads,
    loads: capacities || resistances || useful.length > 1 ? listedLoads : null,
    totalLoad,
    capacities,
    cables: useful.map((cable) => ({ ...cable, factor: cable.factor / leastFactor })),
    resistances,
    leastFactor,
  };
}
