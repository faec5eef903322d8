import { growingPenalty, ProgramBuilder, type Run, type Splitting } from "@tree-admm/core";
import type { Choices } from "../feeder/choices.js";
import type { Feeder, Scenario } from "../feeder/feeder.js";
import { PARAMETERS } from "../parameters.js";
import { flowRounding } from "./flow-rounding.js";

const { iterations, penalty, slackCost } = PARAMETERS.distFlow;
/** The most that the squared voltages at the ends of an open branch differ. */
const VOLTAGE_SPAN = 0.5;
/** A rating's circle is replaced by the octagon around it: pairs of sides with these normals. */
const RATING_NORMALS = [0, 1, 2, 3].map((k) => [Math.cos((k * Math.PI) / 4), Math.sin((k * Math.PI) / 4)]);

type RowEntries = readonly (readonly [column: number, factor: number])[];

/**
 * Linearised DistFlow for one scenario: lossless flows P and Q, in units of the total load, and squared voltages u.
 * The limits have priced slacks, since the linearisation cannot prove that the AC network breaks them.
 */
function addScenario(builder: ProgramBuilder, feeder: Feeder, { weight, p, q, vSource }: Scenario, cost: number) {
  const { graph, r, x, iMax, sMax, isRoot, vSet, vMin, vMax, weights, kilowatts, instance, ignoreLimits } = feeder;
  const sum = (values: readonly number[]) => values.reduce((all, value) => all + Math.abs(value), 0);
  const shunts = sum([...instance.buses, ...instance.branches].map(({ g = 0, b = 0 }) => Math.hypot(g, b)));
  const currents = sum(instance.buses.map(({ pCurrent = 0, qCurrent = 0 }) => Math.hypot(pCurrent, qCurrent)));
  const total = Math.max(sum([...p]), sum([...q])) + shunts + currents || 1;
  const constrain = (lower: number, upper: number, ...terms: RowEntries) => {
    const row = builder.row(lower, upper);
    for (const [column, factor] of terms) builder.entry(row, column, factor);
  };
  const slack = () => builder.column({ cost: slackCost * cost });
  const limit = (lower: number, upper: number, ...terms: RowEntries) =>
    constrain(lower, upper, ...terms, [slack(), 1], [slack(), -1]);
  /** Each bus's rows of active and reactive balance. */
  const balance: number[][] = [];
  const voltage = instance.buses.map(({ g = 0, b = 0, pCurrent = 0, qCurrent = 0 }, v) => {
    if (isRoot[v]) {
      const held = (vSource[feeder.sources.indexOf(v)] ?? 0) ** 2;
      return builder.column({ lower: held, upper: held });
    }
    // (|V| − 1)² ≈ (u − 1)² / 4
    const deviation = (weight * weights.voltageDeviation) / 4;
    const u = builder.column({ lower: -Infinity, cost: -2 * deviation });
    if (deviation > 0) builder.product(u, u, deviation);
    const loads = [p[v] + pCurrent + g, q[v] + qCurrent - b].slice(0, vSet[v] > 0 ? 1 : 2);
    balance[v] = loads.map((load) => builder.row(load / total, load / total));
    if (vSet[v] > 0) limit(vSet[v] ** 2, vSet[v] ** 2, [u, 1]);
    else if (!ignoreLimits && (vMin[v] > 0 || vMax[v] < Infinity)) limit(vMin[v] ** 2, vMax[v] ** 2, [u, 1]);
    return u;
  });
  /** Adds a branch, whose w is in the column `state`. Returns the columns of its P and Q. */
  return (e: number, state: number): number[] => {
    const { tap = 1, g = 0, b = 0 } = instance.branches[e];
    const rating = Math.min(iMax[e], sMax[e]) / total;
    const square = weights.loss * kilowatts * Math.max(r[e], 0) * total ** 2 + weights.loadBalance / rating ** 2;
    const [active, reactive] = [g, -b].map((shunt, part) => {
      const flow = builder.column({ lower: -1, upper: 1 });
      builder.product(flow, flow, weight * square);
      constrain(-Infinity, 0, [flow, 1], [state, -1]);
      constrain(0, Infinity, [flow, 1], [state, 1]);
      for (const bus of [graph.tail[e], graph.head[e]]) {
        const row = balance[bus]?.[part];
        if (row === undefined) continue;
        builder.entry(row, flow, bus === graph.tail[e] ? -1 : 1);
        if (shunt !== 0) builder.entry(row, state, -shunt / 2 / total);
      }
      return flow;
    });
    // u_from / tap² − u_to = 2·(r·P + x·Q) where w = 1
    const drop: RowEntries = [
      [voltage[graph.tail[e]], 1 / tap ** 2],
      [voltage[graph.head[e]], -1],
      [active, -2 * r[e] * total],
      [reactive, -2 * x[e] * total],
    ];
    constrain(-Infinity, VOLTAGE_SPAN, ...drop, [state, VOLTAGE_SPAN]);
    constrain(-VOLTAGE_SPAN, Infinity, ...drop, [state, -VOLTAGE_SPAN]);
    for (const [along, across] of ignoreLimits || rating >= Math.SQRT2 ? [] : RATING_NORMALS) {
      limit(-1, 1, [active, along / rating], [reactive, across / rating]);
    }
    return [active, reactive];
  };
}

/** The splitting for a QP backend. `cost` is that of a good configuration, and sets the scale of ρ. */
export function distFlowSplitting(feeder: Feeder, choices: Choices, cost: number, run: Run): Splitting {
  const { graph, present, maxSwitching, scenarios } = feeder;
  const { branches, edges, follows, loopCount, isRoot } = choices;
  const builder = new ProgramBuilder();
  const closedNow = present.reduce((sum, closed) => sum + closed, 0);
  const size = builder.row(branches.length - loopCount, branches.length - loopCount);
  const cap = maxSwitching < Infinity ? builder.row(-Infinity, maxSwitching - closedNow) : -1;
  edges.forEach((e, i) => {
    builder.column({ lower: follows[i] < 0 ? 1 : 0, upper: 1, penalized: 1 });
    if (i < branches.length) builder.entry(size, i, 1);
    else if (follows[i] >= 0) {
      const together = builder.row(0, 0);
      builder.entry(together, i, 1);
      builder.entry(together, follows[i], -1);
    }
    if (cap >= 0) builder.entry(cap, i, present[e] ? -1 : 1);
  });
  const live = edges.filter((e) => isRoot[graph.tail[e]] === feeder.isRoot[graph.tail[e]]);
  const flows = scenarios.map((scenario) =>
    Array.from(live, addScenario(builder, { ...feeder, isRoot }, scenario, cost)),
  );
  const round = flowRounding(choices, run);
  const convex = builder.build();
  const unit = cost / loopCount;
  return {
    blocks: [choices.projection],
    edges,
    continuous: convex.linear.length - edges.length,
    convex,
    penalty: growingPenalty(penalty.from * unit, penalty.to * unit, iterations),
    iterations,
    start: "ones",
    repair: ({ relaxed }) =>
      round((i) => flows.reduce((sum, { [i]: [p, q] }) => sum + (relaxed[p] ** 2 + relaxed[q] ** 2), 0)),
  };
}
