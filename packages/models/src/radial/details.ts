import type { NodeId } from "@tree-admm/core";
import type { Feeder } from "./feeder.js";

export interface BusRef {
  readonly bus: NodeId;
  readonly name?: string;
}

export interface BranchRef {
  readonly row: number;
  readonly from: NodeId;
  readonly to: NodeId;
  readonly name?: string;
}

/** The AC state of one configuration. Voltages, currents and loadings are the worst of all scenarios. */
export interface FeederState {
  readonly radial: boolean;
  readonly converged: boolean;
  readonly unfed: readonly NodeId[];
  /** The scenarios' weighted mean; null without a power flow that feeds every bus. */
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

/** Close first, then open. Only a start that is meshed or not fully fed has steps with just one of the two. */
export interface SwitchingStep {
  readonly close: BranchRef | null;
  readonly open: BranchRef | null;
  /** After a pair: whether the power flow converges within the voltage limits and the ratings. */
  readonly withinLimits?: boolean;
}

/** The `details` of a radial result. */
export interface RadialDetails extends FeederState {
  readonly buses: readonly NodeId[];
  /** The state of the instance's own switches. */
  readonly before: FeederState;
  readonly operations: number;
  /** Empty unless the configuration is radial and fully fed. */
  readonly switching: readonly SwitchingStep[];
  /** `unknown` without a power flow that feeds every bus. */
  readonly limits: "met" | "broken" | "ignored" | "unknown";
  readonly weights: Feeder["weights"];
}

export function busRef({ instance }: Feeder, bus: number): BusRef {
  const { id, name } = instance.buses[bus];
  return { bus: id, ...(name !== undefined && { name }) };
}

export function branchRef({ instance, graph }: Feeder, branch: number): BranchRef {
  const { buses, branches } = instance;
  const { name } = branches[branch];
  const [from, to] = [buses[graph.tail[branch]].id, buses[graph.head[branch]].id];
  return { row: branch + 1, from, to, ...(name !== undefined && { name }) };
}

const named = (name: string | undefined): string => (name === undefined ? "" : ` ${JSON.stringify(name)}`);

export function busLabel({ bus, name }: BusRef): string {
  return `bus ${JSON.stringify(bus)}${named(name)}`;
}

export function branchLabel({ row, from, to, name }: BranchRef): string {
  return `branch ${row}${named(name)} (${JSON.stringify(from)} to ${JSON.stringify(to)})`;
}

const MOST_NAMED = 10;

/** The first few buses by name, and a count of the rest. */
export function busList(feeder: Feeder, buses: readonly number[]): string {
  const labels = buses.slice(0, MOST_NAMED).map((bus) => busLabel(busRef(feeder, bus)));
  return labels.join(", ") + (buses.length > MOST_NAMED ? ` and ${buses.length - MOST_NAMED} more` : "");
}
