import type { Progress, Result, ViewChart } from "@tree-admm/core";
import type { Chart, DataPoint } from "./chart.js";
import { shortened } from "./markup.js";
import { COLOUR } from "./palette.js";

/** An objective that falls by more than this factor goes on a logarithmic axis. */
const WIDE_SPAN = 30;

const finite = (value: number | null | undefined): number | null => (Number.isFinite(value) ? (value as number) : null);

/** The course of the run. */
export function progressCharts(trace: readonly Progress[], result: Result): Chart[] {
  if (trace.length === 0) return [];
  const iterationTitle = result.distributed ? "round" : "iteration";
  // A run that ended before its first iteration has only the clock to go by.
  const byClock = trace.every(({ iteration }) => iteration === 0);
  const end = {
    ...result,
    iteration: trace.reduce((last, { iteration }) => Math.max(last, iteration), result.iterations),
  };
  const best = (key: "objective" | "bound"): DataPoint[] =>
    [...trace, end].map((event) => [byClock ? event.seconds : event.iteration, finite(event[key])]);
  const loop = (key: "residual" | "primalResidual" | "disagreement"): DataPoint[] =>
    trace.flatMap((event, i): DataPoint[] => {
      const point: DataPoint = [event.iteration, finite(event[key])];
      return i > 0 && event.restart !== trace[i - 1].restart ? [[event.iteration, null], point] : [point];
    });
  const objectives = best("objective").flatMap(([, value]) => value ?? []);
  // Of several bounds at one iteration the first are often far off, and would squeeze the rest of the chart.
  const bounds = best("bound").filter(([x], i, all) => x !== all[i + 1]?.[0]);
  const positive = [...objectives, ...bounds.flatMap(([, value]) => value ?? [])].every((value) => value > 0);
  return [
    {
      title: "Objective and bound",
      xTitle: byClock ? "seconds" : iterationTitle,
      logarithmic: positive && objectives[0] > WIDE_SPAN * objectives[objectives.length - 1],
      series: [
        { name: "best tree", colour: COLOUR.blue, points: best("objective"), stepped: true },
        { name: "lower bound", colour: COLOUR.green, points: bounds, stepped: true, dashed: true },
      ],
    },
    {
      title: "Residuals",
      xTitle: iterationTitle,
      logarithmic: true,
      series: [
        { name: "total", colour: COLOUR.red, points: loop("residual") },
        { name: "primal ‖z − w‖", colour: COLOUR.blue, points: loop("primalResidual") },
      ],
    },
    {
      title: "The agents' disagreement",
      xTitle: iterationTitle,
      logarithmic: true,
      series: [{ name: "disagreement", colour: COLOUR.red, points: loop("disagreement") }],
    },
  ];
}

const ROLE_COLOURS = { result: COLOUR.blue, before: COLOUR.red, limit: COLOUR.muted };
/** Dashes on a denser line read as noise. */
const MOST_DASHED_POINTS = 400;

/** A chart that a model's view asks for. */
export function modelChart({ title, xTitle, labels, series }: ViewChart): Chart {
  return {
    title,
    xTitle,
    xName: labels && ((i) => shortened(labels[i] ?? "", 12)),
    series: series.map(({ name, role, x, values }) => ({
      name,
      colour: ROLE_COLOURS[role],
      points: values.map((value, i) => [x?.[i] ?? i, finite(value)]),
      dashed: role === "limit" || (role === "before" && values.length <= MOST_DASHED_POINTS),
      stepped: role === "limit",
    })),
  };
}
