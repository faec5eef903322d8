import type { Result } from "@tree-admm/core";
import { branchLabel, busLabel, type FeederState, type RadialDetails, type SwitchingStep } from "./details.js";

function lossOf({ lossKw, unfed, radial }: FeederState): string {
  if (lossKw !== null) return `${lossKw.toFixed(2)} kW${radial ? "" : " (meshed)"}`;
  return unfed.length > 0 ? "unknown (not every bus is fed)" : "unknown (the power flow does not converge)";
}

function lossLine(details: RadialDetails): string {
  const { before, lossKw, operations } = details;
  if (operations === 0) return `Loss: ${lossOf(details)}`;
  const line = `Loss: ${lossOf(before)} before, ${lossOf(details)} after`;
  if (lossKw === null || !before.lossKw) return line;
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

function stepLine({ close, open, withinLimits }: SwitchingStep, position: number): string {
  const actions = [close && `close ${branchLabel(close)}`, open && `open ${branchLabel(open)}`].filter(Boolean);
  return `  ${position + 1}. ${actions.join(", then ")}${withinLimits === false ? " [outside the limits]" : ""}`;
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
    const earlier = operations > 0 && read(before) ? `; before, ${read(before)}` : "";
    return read(details) ? [`${title}: ${read(details)}${earlier}`] : [];
  });
}

function switchingLines({ operations, switching }: RadialDetails): string[] {
  if (switching.length === 0) return [];
  return [`Switching, ${operations} operation${operations > 1 ? "s" : ""} in this order:`, ...switching.map(stepLine)];
}

export function summarizeFeeder(result: Result): string[] {
  if (!("before" in result.details)) return [];
  const details = result.details as unknown as RadialDetails;
  const { operations, limits, scenarios = [] } = details;
  const searched = result.stop !== "evaluated";
  return [
    searched && result.status === "unknown" && "This is the least violating configuration found, not a recommendation.",
    searched && limits === "broken" && "To minimise the loss whatever the limits, use --ignore-limits.",
    lossLine(details),
    ...scenarios.map(
      ({ name, weight, lossKw }) =>
        `  scenario ${JSON.stringify(name)} (${(100 * weight).toFixed(1)}%): ${lossKw.toFixed(2)} kW`,
    ),
    ...figureLines(details),
    searched && operations === 0 && "Switching: none; keep the switches as they are",
    ...switchingLines(details),
    limits === "ignored" && "Voltage limits and ratings were ignored.",
  ].filter((line) => line !== false);
}
