import type { NodeId } from "@tree-admm/core";
import type { Feeder } from "../feeder/feeder.js";

export interface BusRef {
  readonly bus: NodeId;
  readonly name?: string;
}

export interface BranchRef {
  readonly row: number;
  readonly from: NodeId;
  readonly to: NodeId;
  readonly name?: string;
  /** Where one operation takes several switches. */
  readonly switches?: number;
  /** In a step: the switches that move, where the instance lists them or a fault is isolated. */
  readonly operates?: readonly { readonly name?: string; readonly bus?: NodeId }[];
}

/** The AC state of one configuration. Voltages, currents and loadings are the worst of all scenarios. */
export interface FeederState {
  readonly radial: boolean;
  readonly converged: boolean;
  /** Without the dead sections that have no load. */
  readonly unfed: readonly NodeId[];
  /** The scenarios' weighted mean; null without a power flow that feeds every bus or follows an outage. */
  readonly lossKw: number | null;
  readonly voltageDeviation: number | null;
  readonly loadBalance: number | null;
  readonly lowestVoltage: (BusRef & { readonly value: number }) | null;
  readonly highestVoltage: (BusRef & { readonly value: number }) | null;
  /** As a share of the rating; null if no branch has one. */
  readonly highestLoading: (BranchRef & { readonly value: number }) | null;
  /** Per unit, in the order of the buses; null where there is no supply. Empty without a power flow. */
  readonly voltages: readonly (number | null)[];
  /** Per unit, in the order of the branches. */
  readonly currents: readonly number[];
  readonly scenarios?: readonly { readonly name: string; readonly weight: number; readonly lossKw: number }[];
}

/** Close first, then open. A step that opens a loop, parts dark buses or picks them up has just one of the two. */
export interface SwitchingStep {
  readonly close: BranchRef | null;
  readonly open: BranchRef | null;
  /** After a close: whether the power flow converges within the voltage limits and the ratings. */
  readonly withinLimits?: boolean;
  /** Before a pair: the differences across the branch to close, in degrees and per unit. */
  readonly across?: { readonly angle: number; readonly voltage: number };
  /** The step isolates an outage or a fault, and is no operation of `maxSwitching`. */
  readonly isolates?: boolean;
  /** The load that was fed before a later step, and is not after it. */
  readonly interrupts?: { readonly buses: readonly NodeId[]; readonly kw: number };
}

/** The `details` of a radial result. */
export interface RadialDetails extends FeederState {
  readonly buses: readonly NodeId[];
  /** The state of the instance's own switches. */
  readonly before: FeederState;
  readonly operations: number;
  /** Empty unless the configuration is radial, and fully fed or follows an outage. */
  readonly switching: readonly SwitchingStep[];
  /** `unknown` without a power flow that feeds every bus. */
  readonly limits: "met" | "broken" | "ignored" | "unknown";
  readonly weights: Feeder["weights"];
  /** What a bound or a proof on this feeder takes for granted. */
  readonly boundAssumes?: readonly string[];
  /** What to check before switching. */
  readonly warnings?: readonly string[];
  /** With faults: where they are, and the buses and the load between the nearest switches. */
  readonly faults?: {
    readonly branches: readonly BranchRef[];
    readonly buses: readonly BusRef[];
    readonly section: readonly NodeId[];
    readonly sectionKw: number;
  };
  /** With outages or faults: the branches out of service, the active load that is dark after isolation, and what stays dark. */
  readonly outages?: readonly BranchRef[];
  readonly interruptedKw?: number;
  readonly unservedKw?: number;
  /** The part of that which no switching reaches, whatever the limits. */
  readonly unreachableKw?: number;
}

export function busRef({ instance }: Feeder, bus: number): BusRef {
  const { id, name } = instance.buses[bus];
  return { bus: id, ...(name !== undefined && { name }) };
}

export function branchRef({ instance, graph }: Feeder, branch: number): BranchRef {
  const { buses, branches } = instance;
  const { name, switches = 1 } = branches[branch];
  const [from, to] = [buses[graph.tail[branch]].id, buses[graph.head[branch]].id];
  return { row: branch + 1, from, to, ...(name !== undefined && { name }), ...(switches > 1 && { switches }) };
}

const named = (name: string | undefined): string => (name === undefined ? "" : ` ${JSON.stringify(name)}`);

export function busLabel({ bus, name }: BusRef): string {
  return `bus ${JSON.stringify(bus)}${named(name)}`;
}

export function branchLabel({ row, from, to, name }: BranchRef): string {
  return `branch ${row}${named(name)} (${JSON.stringify(from)} to ${JSON.stringify(to)})`;
}

/** The switches that a step moves on a branch. */
export function switchList({ operates = [] }: BranchRef): string {
  const at = (bus?: NodeId) => (bus === undefined ? "" : ` at bus ${JSON.stringify(bus)}`);
  return operates.map(({ name = "the switch", bus }) => name + at(bus)).join(" and ");
}

export const MORE_AFTER_FAULT =
  "To allow more, use --emergency-loading or --emergency-v-min; --outage may shed healthy load";

const MOST_NAMED = 10;

/** The first few by name, and a count of the rest. */
function listOf(items: readonly number[], label: (item: number) => string): string {
  const rest = items.length > MOST_NAMED ? ` and ${items.length - MOST_NAMED} more` : "";
  return items.slice(0, MOST_NAMED).map(label).join(", ") + rest;
}

export function busList(feeder: Feeder, buses: readonly number[]): string {
  return listOf(buses, (bus) => busLabel(busRef(feeder, bus)));
}

export function branchList(feeder: Feeder, branches: readonly number[]): string {
  return listOf(branches, (branch) => branchLabel(branchRef(feeder, branch)));
}
