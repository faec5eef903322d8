import type { NodeId, Result } from "@tree-admm/core";
import {
  type BranchRef,
  branchLabel,
  busLabel,
  type FeederState,
  MORE_AFTER_FAULT,
  type RadialDetails,
  type SwitchingStep,
  switchList,
} from "./details.js";

function lossOf({ lossKw, unfed, radial }: FeederState): string {
  if (lossKw !== null) return `${lossKw.toFixed(2)} kW${radial ? "" : " (meshed)"}`;
  return unfed.length > 0 ? "unknown (not every bus is fed)" : "unknown (the power flow does not converge)";
}

function lossLine(details: RadialDetails): string {
  const { before, lossKw, operations } = details;
  if (operations === 0 && !details.outages) return `Loss: ${lossOf(details)}`;
  const line = `Loss: ${lossOf(before)} before, ${lossOf(details)} after`;
  if (lossKw === null || !before.lossKw || details.outages) return line;
  const saved = before.lossKw - lossKw;
  const share = Math.abs((100 * saved) / before.lossKw).toFixed(1);
  return `${line}: ${Math.abs(saved).toFixed(2)} kW (${share}%) ${saved < 0 ? "more" : "saved"}`;
}

function voltageOf({ lowestVoltage: at }: FeederState): string | null {
  return at && `${at.value.toFixed(4)} p.u. at ${busLabel(at)}`;
}

function loadingOf({ highestLoading: on }: FeederState): string | null {
  return on && `${(100 * on.value).toFixed(1)}% on ${branchLabel(on)}`;
}

const MOST_BUSES = 20;

function idList(ids: readonly NodeId[]): string {
  const rest = ids.length > MOST_BUSES ? ` and ${ids.length - MOST_BUSES} more` : "";
  return (
    ids
      .slice(0, MOST_BUSES)
      .map((id) => JSON.stringify(id))
      .join(", ") + rest
  );
}

function action(verb: "close" | "open", branch: BranchRef, isolates = false): string {
  const { operates = [], switches, name = "" } = branch;
  const label = branchLabel(branch);
  if (isolates && operates.length === 0) return `isolate ${label}`;
  if (!isolates && operates.every((one) => one.name && name.includes(one.name)))
    return `${verb} ${label}${switches ? ` at its ${switches} switches` : ""}`;
  const where = operates.every(({ bus }) => bus === undefined) ? label : `${switchList(branch)}, on ${label}`;
  return `${isolates ? "to isolate, " : ""}${verb} ${where}`;
}

function stepLine({ close, open, withinLimits, isolates, interrupts }: SwitchingStep, position: number): string {
  const actions = [close ? action("close", close) : [], open ? action("open", open, isolates) : []].flat();
  const notes = [
    withinLimits === false ? " [outside the limits]" : "",
    interrupts ? ` [interrupts ${interrupts.kw.toFixed(2)} kW, at bus ${idList(interrupts.buses)}]` : "",
  ];
  return `  ${position + 1}. ${actions.join(", then ")}${notes.join("")}`;
}

function restorationLines({ outages, faults, interruptedKw = 0, unservedKw = 0, unfed }: RadialDetails): string[] {
  if (!outages) return [];
  return [
    faults
      ? `Fault: ${[...faults.branches.map(branchLabel), ...faults.buses.map(busLabel)].join(", ")}`
      : `Outage: ${outages.map(branchLabel).join(", ")}`,
    faults !== undefined &&
      faults.section.length > 0 &&
      `Between the nearest switches: ${faults.sectionKw.toFixed(2)} kW, at bus ${idList(faults.section)}`,
    `Load left dark: ${unservedKw.toFixed(2)} kW; after isolation alone, ${interruptedKw.toFixed(2)} kW`,
    unfed.length > 0 && `Dark buses: ${idList(unfed)}`,
  ].filter((line) => line !== false);
}

/** The figures besides the loss, each with its value before if anything was switched. */
function figureLines(details: RadialDetails): string[] {
  const { before, operations, weights } = details;
  const term = (key: "voltageDeviation" | "loadBalance") => (state: FeederState) =>
    weights[key] > 0 ? state[key]?.toPrecision(4) : null;
  const figures = {
    "Voltage deviation": term("voltageDeviation"),
    "Load balance": term("loadBalance"),
    "Lowest voltage": voltageOf,
    "Highest loading": loadingOf,
  };
  return Object.entries(figures).flatMap(([title, read]) => {
    const earlier = (operations > 0 || details.outages) && read(before) ? `; before, ${read(before)}` : "";
    return read(details) ? [`${title}: ${read(details)}${earlier}`] : [];
  });
}

function switchingLines({ operations, switching }: RadialDetails): string[] {
  if (switching.length === 0) return [];
  const operated = switching.flatMap(({ close, open, isolates }) => (isolates ? [] : [close ?? [], open ?? []].flat()));
  const switches = operated.reduce((sum, branch) => sum + (branch.switches ?? 1), 0);
  const count = `${operations} operation${operations === 1 ? "" : "s"}`;
  const note = switches > operations ? ` on ${switches} switches (a branch counts once)` : "";
  return [
    `Switching, ${switching[0].isolates ? "isolation and " : ""}${count}${note} in this order:`,
    ...switching.map(stepLine),
  ];
}

export function summarizeFeeder(result: Result): string[] {
  if (!("before" in result.details)) return [];
  const details = result.details as unknown as RadialDetails;
  const { operations, limits, boundAssumes, scenarios = [] } = details;
  const searched = result.stop !== "evaluated";
  return [
    searched && result.status === "unknown" && "This is the least violating configuration found, not a recommendation.",
    searched &&
      limits === "broken" &&
      `${details.faults ? MORE_AFTER_FAULT : "To minimise the loss whatever the limits, use --ignore-limits"}.`,
    ...restorationLines(details),
    lossLine(details),
    ...scenarios.map(
      ({ name, weight, lossKw }) =>
        `  scenario ${JSON.stringify(name)} (${(100 * weight).toFixed(1)}%): ${lossKw.toFixed(2)} kW`,
    ),
    ...figureLines(details),
    searched && operations === 0 && !details.outages && "Switching: none; keep the switches as they are",
    ...switchingLines(details),
    result.bound !== null && boundAssumes !== undefined && `The bound assumes that ${boundAssumes.join("; that ")}.`,
    limits === "ignored" && "Voltage limits and ratings were ignored.",
  ].filter((line) => line !== false);
}
