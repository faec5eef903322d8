import type { Instance, Result, View, ViewFigure, ViewTable } from "@tree-admm/core";
import { type RadialDetails, switchList } from "./result/details.js";
import { voltageProfile } from "./result/voltage-profile.js";
import type { RadialInstance } from "./schema.js";

type Details = Partial<RadialDetails>;

/** In the order of the switching steps, where the result has them. */
function switches({ branches, buses }: RadialInstance, { edges, details }: Result): ViewTable {
  const called = new Map(buses.map(({ id, name }) => [String(id), name && name !== String(id) ? `${id} ${name}` : id]));
  const line = (row: number, action: string) => {
    const { name, from, to } = branches[row - 1];
    return {
      cells: [`${name ? `${name}: ` : ""}${called.get(String(from))} – ${called.get(String(to))}`, action, String(row)],
      lights: { row },
    };
  };
  const steps = ((details as Details).switching ?? []).flatMap(({ close, open, isolates, interrupts }) => {
    const verb = isolates ? "isolate" : interrupts ? `open; interrupts ${interrupts.kw.toFixed(1)} kW` : "open";
    const at = isolates && open?.operates ? `: open ${switchList(open)}` : "";
    return [close ? line(close.row, "close") : [], open ? line(open.row, verb + at) : []].flat();
  });
  const closed = new Set(edges.map(({ row }) => row));
  const changed = branches.flatMap(({ closed: was = true }, e) =>
    was === closed.has(e + 1) ? [] : line(e + 1, was ? "open" : "close"),
  );
  return {
    title: steps.length > 0 ? "Switching, in order" : "Changed switches",
    header: ["Branch", "Action", "Row"],
    rows: steps.length > 0 || edges.length === 0 ? steps : changed,
  };
}

/** After a fault the load comes first, and otherwise the loss. */
function answerOf(details: Details): ViewFigure[] {
  const { outages, unservedKw = 0, interruptedKw = 0, lossKw, before, operations, lowestVoltage } = details;
  const kw = (title: string, value: number | null | undefined): ViewFigure[] =>
    typeof value === "number" ? [{ title, value, unit: "kW" }] : [];
  const saved = typeof lossKw === "number" && before?.lossKw ? before.lossKw - lossKw : undefined;
  const switched = operations === undefined ? [] : [{ title: "Switching operations", value: operations }];
  const restored = kw("Load restored", Math.max(0, interruptedKw - unservedKw));
  return [
    ...(outages
      ? [...kw("Load left dark", unservedKw), ...restored, ...switched, ...kw("Loss", lossKw)]
      : [
          ...kw("Loss", lossKw),
          ...kw(saved && saved < 0 ? "Added loss" : "Saving", saved && Math.abs(saved)),
          ...switched,
        ]),
    ...(lowestVoltage ? [{ title: "Lowest voltage", value: lowestVoltage.value, unit: "p.u." }] : []),
  ];
}

export function viewFeeder(given: Instance, result: Result): View {
  const instance = given as RadialInstance;
  const details: Details = result.details;
  return {
    nodes: {
      root: instance.sources,
      forgone: details.outages && details.unfed,
      outside: instance.buses.flatMap(({ id }, v) => (details.voltages?.[v] === null ? id : [])),
    },
    answer: answerOf(details),
    names: instance.buses.flatMap(({ id, name }) => (name ? [[id, name] as const] : [])),
    edges: { failing: details.outages?.map(({ row }) => row) ?? [] },
    present: instance.branches.map(({ closed = true }) => closed),
    legend: {
      chosen: "stays closed",
      unused: "stays open",
      closed: "to close",
      opened: "to open",
      failing: details.faults ? "isolated for the fault" : "outage",
      forgone: "left dark",
      root: "source",
      outside: "not fed",
    },
    notes: instance.buses.map(({ id }, bus) => {
      const [before, after] = [details.before?.voltages[bus], details.voltages?.[bus]];
      if (after === null) return [id, details.outages ? "left dark" : "not fed"];
      const parts = [after && `${after.toFixed(4)} p.u.`, before && `${before.toFixed(4)} before`];
      return [id, parts.filter(Boolean).join(", ")];
    }),
    tables: [switches(instance, result)],
    charts: [voltageProfile(instance, result)],
  };
}
