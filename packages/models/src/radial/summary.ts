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

export function summarizeFeeder(result: Result): string[] {
  if (!("before" in result.details)) return [];
  const details = result.details as unknown as RadialDetails;
  const { before, operations, switching, limits, scenarios = [] } = details;
  const searched = result.stop !== "evaluated";
  const lines: string[] = [];
  if (searched && result.status === "unknown") {
    lines.push("No feasible configuration was found. This is the least violating one, not a recommendation.");
  }
  lines.push(lossLine(details));
  for (const { name, weight, lossKw } of scenarios) {
    lines.push(`  scenario ${JSON.stringify(name)} (${(100 * weight).toFixed(1)}%): ${lossKw.toFixed(2)} kW`);
  }
  for (const [title, read] of [["Lowest voltage", voltageOf] as const, ["Highest loading", loadingOf] as const]) {
    const earlier = operations > 0 && read(before) ? `; before, ${read(before)}` : "";
    if (read(details)) lines.push(`${title}: ${read(details)}${earlier}`);
  }
  if (switching.length > 0) lines.push(`Switching, ${operations} operation${operations > 1 ? "s" : ""} in this order:`);
  else if (searched && operations === 0) lines.push("Switching: none; keep the switches as they are");
  if (limits === "broken" && searched)
    lines.splice(1, 0, "To minimise the loss whatever the limits, use --ignore-limits.");
  return [
    ...lines,
    ...switching.map(stepLine),
    ...(limits === "ignored" ? ["Voltage limits and ratings were ignored."] : []),
  ];
}
