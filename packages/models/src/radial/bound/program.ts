import { InputError, type MixedIntegerProgram } from "@tree-admm/core";
import { NamedProgram, type RowEntry } from "../../shared/milp/named-program.js";
import { type Choices, findChoices } from "../feeder/choices.js";
import type { Feeder } from "../feeder/feeder.js";
import { type VoltageRanges, voltageRanges, whyNoRelaxation } from "./assumptions.js";
import { type EquivalentBranches, equivalentBranches } from "./equivalent-branches.js";
import { IntervalFlow } from "./interval-flow.js";

/** Tangents in this ratio underrate a square by at most 0.5%. They reach down to this share of the largest flow. */
const TANGENTS = { ratio: 1.15, least: 0.005 };

/** A way to use a branch: `from` feeds `to` if the column `used` is 1. */
interface Arc {
  readonly name: string;
  readonly branch: number;
  readonly from: number;
  readonly to: number;
  readonly used: number;
}

interface Parts {
  readonly program: NamedProgram;
  readonly feeder: Feeder;
  readonly choices: Choices;
  readonly branches: EquivalentBranches;
  readonly voltages: VoltageRanges;
}

function requireLinearForm(feeder: Feeder): void {
  const { weights, instance } = feeder;
  const obstacle =
    whyNoRelaxation(feeder) ??
    (weights.voltageDeviation + weights.loadBalance > 0 ? "an objective other than the loss" : undefined) ??
    (instance.buses.some(({ pCurrent, qCurrent }) => pCurrent || qCurrent) ? "a load of constant current" : undefined);
  if (obstacle) throw new InputError(`the radial model has no mixed-integer linear form with ${obstacle}`);
}

/** The switch states, and arcs that feed each bus once. A unit of flow to each bus rules out cycles without load. */
function addSwitches({ program, feeder, choices }: Parts): Arc[] {
  const { graph, present, maxSwitching, banks } = feeder;
  const { isRoot, edges, follows } = choices;
  const [usable, free] = [new Set(edges), new Set(edges.filter((_, i) => follows[i] >= 0))];
  for (const e of present.keys())
    program.column(`z_${e + 1}`, {
      lower: Number(usable.has(e) && !free.has(e)),
      upper: Number(usable.has(e)),
      integer: true,
    });
  for (const e of free)
    if (banks.next[e] >= 0)
      program.row(`bank_${e + 1}`, 0, 0, [
        [e, 1],
        [banks.next[e], -1],
      ]);
  if (maxSwitching < Infinity) {
    const terms = Array.from(present, (closed, e): RowEntry => [e, closed ? -1 : 1]);
    program.row("operations", -Infinity, maxSwitching - present.reduce((a, b) => a + b, 0), terms);
  }
  const rowsOf = (name: string) => Array.from(isRoot, (root, v) => (root ? -1 : program.row(`${name}_${v + 1}`, 1, 1)));
  const [fed, reached] = [rowsOf("fed"), rowsOf("reached")];
  return [...choices.branches].flatMap((branch) => {
    const closed = program.row(`closed_${branch + 1}`, 0, 0, [[branch, -1]]);
    const ends = [graph.tail[branch], graph.head[branch]];
    return [ends, ends.toReversed()].flatMap(([from, to], way) => {
      if (isRoot[to]) return [];
      const name = `${branch + 1}${way ? "b" : "f"}`;
      const [used, count] = [program.column(`y_${name}`, { upper: 1, integer: true }), program.column(`n_${name}`, {})];
      program.add(closed, used, 1);
      program.add(fed[to], used, 1);
      program.add(reached[to], count, 1);
      if (!isRoot[from]) program.add(reached[from], count, -1);
      program.row(`count_${name}`, -Infinity, 0, [
        [count, 1],
        [used, -graph.nodeCount],
      ]);
      return { name, branch, from, to, used };
    });
  });
}

/** The ratios P / U at which tangents touch P² / U, for flows from `low` to `high`. */
function tangentPoints(low: number, high: number): number[] {
  const least = TANGENTS.least * Math.max(-low, high);
  return [low, high].flatMap((end) => {
    const points: number[] = [];
    for (let point = end; Math.abs(point) > least; point /= TANGENTS.ratio) points.push(point);
    return points;
  });
}

/** DistFlow for one scenario. Each arc has its own copy of the squared voltage at both ends, which is 0 unless it is used. */
function addScenario({ program, feeder, choices, branches, voltages }: Parts, arcs: readonly Arc[], s: number): void {
  const { instance, graph, sources, weights, kilowatts } = feeder;
  const { r, x, turns, closedShunt, openShunt, stubShunt, mostCurrent, mostPower } = branches;
  const scenario = feeder.scenarios[s];
  const price = scenario.weight * weights.loss * kilowatts;
  const [low, high] = [voltages.low.slice(), voltages.high.slice()];
  for (const [i, v] of sources.entries()) low[v] = high[v] = scenario.vSource[i] ** 2;
  const loads = new IntervalFlow(feeder, branches, voltages, scenario, 0).anyFlow(new Int32Array(0), 0);
  const mostLoss = loads.reduce((sum, power) => sum + Math.abs(power), 0);
  const box = new IntervalFlow(feeder, branches, voltages, scenario, mostLoss).anyFlow(choices.branches, mostLoss);

  // A bus has the shunts of all its branches as if open; a used arc's copies add the difference.
  const shunt = stubShunt.slice();
  for (const e of choices.branches)
    for (const [end, v] of [graph.tail[e], graph.head[e]].entries())
      for (const k of [0, 1]) shunt[2 * v + k] += openShunt[4 * e + 2 * end + k];
  const buses = instance.buses.map(({ g = 0, b = 0 }, v) => {
    if (choices.isRoot[v] && !sources.includes(v)) return { voltage: -1, rows: [] };
    const name = `${v + 1}_${s + 1}`;
    const voltage = program.column(`u_${name}`, { lower: low[v], upper: high[v], cost: price * shunt[2 * v] });
    if (choices.isRoot[v]) return { voltage, rows: [] };
    const rows = [
      program.row(`active_${name}`, scenario.p[v], scenario.p[v], [[voltage, -g - shunt[2 * v]]]),
      program.row(`reactive_${name}`, scenario.q[v], scenario.q[v], [[voltage, b + shunt[2 * v + 1]]]),
    ];
    return { voltage, rows };
  });

  for (const { name: arc, branch: e, from, to, used } of arcs) {
    const name = `${arc}_${s + 1}`;
    const within = (label: string, terms: readonly RowEntry[], least: number, most: number, isUsed: 0 | 1) => {
      const sign = isUsed ? -1 : 1;
      program.row(`${label}_low_${name}`, isUsed ? 0 : least, Infinity, [...terms, [used, sign * least]]);
      program.row(`${label}_high_${name}`, -Infinity, isUsed ? 0 : most, [...terms, [used, sign * most]]);
    };
    const [sending, receiving] = [from, to].map((v): RowEntry => {
      const at = 4 * e + (v === graph.tail[e] ? 0 : 2);
      const [g, b] = [0, 1].map((k) => closedShunt[at + k] - openShunt[at + k]);
      const label = v === from ? "us" : "ur";
      const copy = program.column(`${label}_${name}`, { cost: price * g });
      within(label, [[copy, 1]], low[v], high[v], 1);
      within(
        `${label}_rest`,
        [
          [buses[v].voltage, 1],
          [copy, -1],
        ],
        low[v],
        high[v],
        0,
      );
      for (const [part, row] of buses[v].rows.entries()) program.add(row, copy, part ? b : -g);
      return [copy, v === graph.tail[e] ? 1 / turns[e] : 1];
    });
    program.add(program.balance(`voltage_${to + 1}_${s + 1}`), receiving[0], 1);
    const drop = program.row(`drop_${name}`, 0, 0, [sending, [receiving[0], -receiving[1]]]);
    const squares = ["p", "q"].map((label, part): RowEntry => {
      const rated = Math.sqrt(mostPower[e]);
      const [least, most] = [Math.max(box[2 * part], -rated), Math.min(box[2 * part + 1], rated)];
      const flow = program.column(`${label}_${name}`, { lower: least, upper: most });
      const square = program.column(`l${label}_${name}`, { cost: price * r[e] });
      within(label, [[flow, 1]], least, most, 1);
      program.add(buses[to].rows[part], flow, 1);
      for (const [k, row] of buses[from].rows.entries()) {
        if (k === part) program.add(row, flow, -1);
        program.add(row, square, -(k ? x : r)[e]);
      }
      program.add(drop, flow, -2 * (part ? x : r)[e]);
      program.add(drop, square, -(r[e] ** 2 + x[e] ** 2));
      const points =
        r[e] + x[e] > 0
          ? tangentPoints(least, Math.min(most, Math.max(loads[2 * part + 1], mostLoss / 10) * TANGENTS.ratio))
          : [];
      for (const [k, t] of points.entries())
        program.row(`tangent_${label}${k + 1}_${name}`, 0, Infinity, [
          [square, 1],
          [flow, -2 * t],
          [receiving[0], t * t * receiving[1]],
        ]);
      return [square, 1];
    });
    const mostSquare = Math.min(mostCurrent[e], r[e] > 0 ? mostLoss / r[e] : x[e] > 0 ? box[3] / x[e] : 0);
    program.row(`current_${name}`, -Infinity, 0, [...squares, [used, -mostSquare]]);
  }
  for (const [v, { voltage, rows }] of buses.entries())
    if (rows.length > 0) program.add(program.balance(`voltage_${v + 1}_${s + 1}`), voltage, -1);
}

/**
 * The directed perspective relaxation of DistFlow, with tangent planes for ℓ ≥ (P² + Q²) / U. Its first columns are the
 * branches' states. It keeps banks whole, and takes the loss to be less than all the load and generation together.
 */
export function formulateFeeder(feeder: Feeder): MixedIntegerProgram {
  requireLinearForm(feeder);
  const choices = findChoices(feeder, feeder.dead);
  const branches = equivalentBranches(feeder, choices, new Uint8Array(feeder.graph.edgeCount));
  const parts = { program: new NamedProgram(), feeder, choices, branches, voltages: voltageRanges(feeder) };
  const arcs = addSwitches(parts);
  for (const s of feeder.scenarios.keys()) addScenario(parts, arcs, s);
  return parts.program.build();
}
