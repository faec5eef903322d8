import type { ContingencyRow, ContingencyStudy, Result, View } from "@tree-admm/core";
import { compileFeeder } from "../feeder/feeder.js";
import { PARAMETERS } from "../parameters.js";
import { branchLabel, branchRef, type RadialDetails } from "../result/details.js";

const COLUMNS: ContingencyStudy["columns"] = [
  { key: "row", title: "Row" },
  { key: "from", title: "From" },
  { key: "to", title: "To" },
  { key: "interruptedKw", title: "Cut off, kW", digits: 1 },
  { key: "unservedKw", title: "Left dark, kW", digits: 1 },
  { key: "operations", title: "Operations" },
  { key: "lowestVoltage", title: "Lowest p.u.", digits: 4 },
  { key: "highestVoltage", title: "Highest p.u.", digits: 4 },
  { key: "highestLoadingPercent", title: "Loading, %", digits: 1 },
  { key: "lossKw", title: "Loss, kW", digits: 2 },
  { key: "status", title: "Status" },
  { key: "name", title: "Name" },
];

const isSolved = ({ status }: ContingencyRow) => status === "optimal" || status === "feasible";
const darkKw = (row: ContingencyRow) => (isSolved(row) ? Number(row.unservedKw) : Infinity);

const mayRestoreMore = (row: ContingencyRow) =>
  row.status === "unknown" || (row.status === "feasible" && darkKw(row) > Number(row.unreachableKw));

/** Each closed branch in turn as an outage or a fault, on top of any that the instance has. */
export function feederContingencies(data: unknown, key: "outages" | "faults" = "outages"): ContingencyStudy {
  const feeder = compileFeeder(data);
  const { instance, present, graph } = feeder;
  // An internal bus at a dead end is the voltage source of an equivalent, which cannot fail.
  const isEquivalent = (v: number) => instance.buses[v].internal && feeder.vSet[v] > 0;
  const cases = [...present.keys()].filter((e) => present[e] && !isEquivalent(graph.head[e]));
  const labelOf = ({ row }: ContingencyRow) => branchLabel(branchRef(feeder, Number(row) - 1));
  const worstFirst = (rows: readonly ContingencyRow[]) => rows.toSorted((a, b) => darkKw(b) - darkKw(a) || 0);
  return {
    count: cases.length,
    columns: COLUMNS,
    restarts: PARAMETERS.contingencies.restarts,
    furtherRestarts: (row) => (mayRestoreMore(row) ? PARAMETERS.contingencies.furtherRestarts : 0),
    asFaults: () => feederContingencies(data, "faults"),
    instance: (index) => ({ ...instance, [key]: [...(instance[key] ?? []), cases[index] + 1] }),
    row(index, { status, reason, violations, details: given }: Result) {
      const { row, from, to, name = null } = branchRef(feeder, cases[index]);
      const details: Partial<RadialDetails> = status === "optimal" || status === "feasible" ? given : {};
      return {
        ...{ row, from, to, name, status },
        interruptedKw: (given as Partial<RadialDetails>).interruptedKw ?? null,
        unservedKw: details.unservedKw ?? null,
        unreachableKw: details.unreachableKw ?? null,
        operations: details.operations ?? null,
        lowestVoltage: details.lowestVoltage?.value ?? null,
        highestVoltage: details.highestVoltage?.value ?? null,
        highestLoadingPercent: details.highestLoading ? 100 * details.highestLoading.value : null,
        lossKw: details.lossKw ?? null,
        darkBuses: details.unfed ?? null,
        switching: details.switching ?? null,
        warnings: details.warnings ?? null,
        reason: details.before ? null : (reason ?? violations?.[0] ?? null),
      };
    },
    summarize(rows) {
      const [solved, failed] = [rows.filter(isSolved), rows.filter((row) => !isSolved(row))];
      const [worst] = worstFirst(solved);
      const whole = solved.filter((row) => darkKw(row) === 0).length;
      const departing = solved.filter(
        ({ warnings }) => Array.isArray(warnings) && warnings.some((text) => text.includes("--fault ")),
      );
      return [
        `${rows.length} ${key}: ${whole} leave no load dark, ${solved.length - whole} leave some, ${failed.length} have no answer`,
        worst && darkKw(worst) > 0 && `The most, ${darkKw(worst).toFixed(1)} kW, stays dark without ${labelOf(worst)}`,
        failed[0]?.reason ? `Without ${labelOf(failed[0])}: ${failed[0].reason}` : false,
        departing.length > 0 &&
          `${departing.length} of the plans break an operator's rules, as their warnings in --json say; --faults follows them`,
      ].filter((line) => typeof line === "string");
    },
    view(rows): View {
      const rowsWhere = (holds: (row: ContingencyRow) => boolean) => rows.filter(holds).map(({ row }) => Number(row));
      const restoresSome = (row: ContingencyRow) => darkKw(row) < Number(row.interruptedKw);
      const cell = (value: unknown, digits: number) =>
        typeof value === "number" ? Number(value.toFixed(digits)) : "–";
      return {
        nodes: { root: instance.sources },
        edges: {
          sound: rowsWhere((row) => darkKw(row) === 0),
          weak: rowsWhere((row) => darkKw(row) > 0 && restoresSome(row)),
          failing: rowsWhere((row) => darkKw(row) > 0 && !restoresSome(row)),
        },
        legend: {
          sound: "no load stays dark",
          weak: "part is restored",
          failing: "none is restored",
          chosen: "not studied",
          unused: "open",
          root: "source",
          outside: "not fed",
        },
        tables: [
          {
            title: `${key === "faults" ? "Faults" : "Outages"}, the worst first`,
            header: ["Branch", "Dark, kW", "Operations", "Lowest p.u.", "Loading, %"],
            rows: worstFirst(rows).map((row) => ({
              cells: [
                `${row.row}: ${row.from} – ${row.to}`,
                ...[cell(row.unservedKw, 1), cell(row.operations, 0)],
                ...[cell(row.lowestVoltage, 4), cell(row.highestLoadingPercent, 1)],
              ],
              lights: { row: Number(row.row) },
              broken: !isSolved(row),
            })),
          },
        ],
      };
    },
  };
}
