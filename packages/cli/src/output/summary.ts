import type { Result, Status, Stop } from "@tree-admm/core";
import type { Answer } from "./answer.js";
import { counted, figure, grouped, percent } from "./numbers.js";

const LABEL_WIDTH = 11;
const LINE_WIDTH = 80;
const MOST_EDGES = 60;
const MOST_VIOLATIONS = 10;

const STATUS: Record<Status, string> = {
  optimal: "optimal",
  feasible: "feasible",
  infeasible: "infeasible (proven)",
  unknown: "no feasible tree found",
};

const STOP: Record<Stop, string | null> = {
  gap: "stopped when the bound was close enough",
  converged: "converged",
  iterations: "stopped at the iteration limit",
  restarts: "stopped after the last restart",
  "time-limit": "stopped at the time limit",
  interrupted: "interrupted",
  "agent-lost": "stopped for a lost agent",
  "storage-failed": "stopped by the server's storage",
  infeasible: null,
  evaluated: null,
};

/** A label, and beside it the lines that belong to it. */
function row(label: string, ...lines: string[]): string[] {
  return lines.map((line, i) => (i === 0 ? label : "").padEnd(LABEL_WIDTH) + line);
}

function wrap(items: readonly string[]): string[] {
  const lines: string[] = [];
  for (const item of items) {
    const fits = lines.length > 0 && LABEL_WIDTH + lines[lines.length - 1].length + item.length + 3 <= LINE_WIDTH;
    lines.push(fits ? `${lines.pop()}   ${item}` : item);
  }
  return lines;
}

function statusLines({ status, stop, reason, violations = [], edges }: Result): string[] {
  const broken = status === "unknown" && stop === "evaluated" && (edges.length > 0 || violations.length > 0);
  const hidden = violations.length - MOST_VIOLATIONS;
  return [
    ...row("Status", broken ? "not feasible" : STATUS[status]),
    ...(reason === undefined ? [] : row(status === "infeasible" ? "Reason" : "Note", reason)),
    ...row("Violated", ...violations.slice(0, MOST_VIOLATIONS), ...(hidden > 0 ? [`and ${grouped(hidden)} more`] : [])),
  ];
}

function valueLines({ objective, bound, gap, distributed, details }: Result): string[] {
  const unit = (details.units as { objective?: string } | undefined)?.objective;
  const amount = (value: number): string => (unit ? `${figure(value)} ${unit}` : figure(value));
  const { noisyObjective, ownCost, ownNoisyCost } = distributed ?? ({} as Record<string, unknown>);
  return [
    ...(objective === null
      ? []
      : row("Objective", amount(objective) + (objective === noisyObjective ? " (noisy)" : ""))),
    ...(typeof ownCost === "number" ? row("Own cost", figure(ownCost)) : []),
    ...(typeof ownNoisyCost === "number" ? row("Own cost", `${figure(ownNoisyCost)} (noisy)`) : []),
    ...(bound === null ? [] : row("Bound", amount(bound) + (gap === null ? "" : ` (gap ${percent(gap)})`))),
  ];
}

function effortLines({ status, stop, iterations, seconds, admm, distributed }: Result, asPublished: boolean): string[] {
  if (STOP[stop] === null) return [];
  const why = stop === "gap" && status === "optimal" ? "stopped when the bound met the tree" : STOP[stop];
  const lines = row("Search", `${counted(iterations, "iteration")} in ${seconds.toFixed(2)} s; ${why}`);
  // The last iterate is the answer that the paper would report.
  if (admm && asPublished) {
    const cost = admm.lastIterateObjective === null ? "" : `, objective ${figure(admm.lastIterateObjective)}`;
    lines.push(...row("", `the last iterate is ${admm.lastIterateFeasible ? "" : "not "}feasible${cost}`));
  }
  if (distributed) {
    const { agents, rounds, messages, bytes, disagreement } = distributed;
    const traffic = [counted(rounds, "round"), counted(messages, "message"), counted(bytes, "byte")].join(", ");
    lines.push(...row("Agents", `${grouped(agents)}; ${traffic}; disagreement ${figure(disagreement, 2)}`));
  }
  return lines;
}

function treeLines({ model, status, stop, edges }: Result, { graph, present }: Answer["model"]): string[] {
  if (edges.length === 0 && (status === "infeasible" || status === "unknown")) return [];
  const head = `${counted(edges.length, "edge")}${status === "unknown" && stop !== "evaluated" ? ", the least violating found" : ""}`;
  // Not every projection is onto trees.
  const label = model === "projection" ? "Chosen" : "Tree";
  // Where the instance has a configuration of its own, the model tells what changes.
  if (present || edges.length > MOST_EDGES) return row(label, `${head} (--json or --out lists them)`);
  return row(label, head, ...wrap(edges.map(({ from, to }) => `${from} ${graph.directed ? "→" : "–"} ${to}`)));
}

/** The part of a summary for people that every model shares. */
export function summarize(result: Result, answer?: Answer): string[] {
  if (!answer) return statusLines(result);
  const { model, settings } = answer;
  const { nodeCount, edgeCount, directed } = model.graph;
  const size = `${counted(nodeCount, "node")}, ${counted(edgeCount, directed ? "arc" : "edge")}`;
  return [
    ...row("Model", `${result.model}: ${size}`),
    ...statusLines(result),
    ...valueLines(result),
    ...effortLines(result, settings?.preset === "paper"),
    ...treeLines(result, model),
  ];
}
