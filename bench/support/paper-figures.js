import { mean } from "../table.js";
import { COLOURS, svgFigure } from "./svg-figure.js";

export const NODES = [10, 50, 100, 200];
export const DENSITIES = [0.1, 0.5, 1];
export const RHOS = [0.1, 1, 10];

export const runsOf = (runs = [], where) =>
  runs.filter((run) => Object.entries(where).every(([key, value]) => run[key] === value));

export const meanGap = (runs) => mean(runs.flatMap(({ gap }) => gap ?? []));

export function timeFigure({ central, distributed, exact }) {
  const line = (name, colour, runs, where) => {
    const points = NODES.map((nodes) => {
      const cell = runsOf(runs, { nodes, ...where });
      return [nodes, mean(cell.map(({ seconds }) => seconds)), cell.some(({ finished }) => !finished)];
    });
    return { name, colour, points, dots: true };
  };
  const panel = (density, rho) => ({
    title: `p = ${density}, ρ = ${rho}`,
    series: [
      line("Centralized", COLOURS[0], central, { density, rho }),
      line("Distributed", COLOURS[1], distributed, { density, rho }),
      line("HiGHS", COLOURS[3], exact, { density }),
    ],
  });
  return svgFigure({
    title: "Mean CPU seconds; a dot is open where a run ended at its limit of iterations or time",
    columns: RHOS.length,
    panels: DENSITIES.flatMap((density) => RHOS.map((rho) => panel(density, rho))),
    x: { title: "nodes", ticks: NODES, logarithmic: true },
    y: { logarithmic: true },
  });
}

export function gapFigure(name, runs = []) {
  const line = (nodes, rho, i) => {
    const points = DENSITIES.map((density) => {
      const cell = runsOf(runs, { nodes, density, rho });
      return [density, meanGap(cell), cell.some(({ gap }) => gap === null)];
    });
    return { name: `ρ = ${rho}`, colour: COLOURS[i], points, dots: true };
  };
  return svgFigure({
    title: `${name}: mean gap in %; open where a run found no feasible tree`,
    columns: 2,
    panels: NODES.filter((nodes) => runsOf(runs, { nodes }).length > 0).map((nodes) => ({
      title: `n = ${nodes}`,
      series: RHOS.map((rho, i) => line(nodes, rho, i)),
    })),
    x: { title: "edge probability p", ticks: DENSITIES },
    y: {},
  });
}

/** A trace has the `nodes`, `rho`, the `optimum`, and the iterates of the `central` and the `distributed` run. */
export function traceFigures(traces) {
  const along = (iterates, value) => iterates.map((iterate) => [iterate.iteration, value(iterate)]);
  const both = ({ central, distributed }, value) => [
    { name: "Distributed", colour: COLOURS[1], points: along(distributed, value) },
    { name: "Centralized", colour: COLOURS[0], points: along(central, value) },
  ];
  const draw = (title, seriesOf, y = {}) =>
    svgFigure({
      title,
      columns: RHOS.length,
      panels: traces.map((trace) => ({ title: `n = ${trace.nodes}, ρ = ${trace.rho}`, series: seriesOf(trace) })),
      x: { title: "iteration" },
      y,
    });
  const optimumOf = ({ optimum, distributed }) => {
    const points = [0, distributed.length].map((iteration) => [iteration, optimum]);
    return { name: "Optimum", colour: COLOURS[3], dashed: true, points };
  };
  const normsOf = ({ distributed }) =>
    distributed[0].norms.map((_, agent) => ({
      colour: COLOURS[agent % COLOURS.length],
      points: along(distributed, ({ norms }) => norms[agent]),
    }));
  return {
    residual: draw("Residual", (trace) => both(trace, ({ residual }) => residual), { logarithmic: true }),
    objective: draw("Cost of each iterate's tree, feasible or not", (trace) => [
      ...both(trace, ({ objective }) => objective),
      optimumOf(trace),
    ]),
    norms: draw("‖w‖ of each agent", normsOf),
  };
}
