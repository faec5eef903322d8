import type { Instance, Result, View, ViewTable } from "@tree-admm/core";
import { type RadialDetails, switchList } from "./result/details.js";
import { voltageProfile } from "./result/voltage-profile.js";
import type { RadialInstance } from "./schema.js";

type Details = Partial<RadialDetails>;

/** In the order of the switching steps, where the result has them. */
function switches({ branches }: RadialInstance, { edges, details }: Result): ViewTable {
  const line = (row: number, action: string) => {
    const { name, from, to } = branches[row - 1];
    return { cells: [`${name ? `${name}: ` : ""}${from} – ${to}`, action, String(row)], lights: { row } };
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

export function viewFeeder(given: Instance, result: Result): View {
  const instance = given as RadialInstance;
  const details: Details = result.details;
  return {
    nodes: {
      root: instance.sources,
      forgone: details.outages && details.unfed,
      outside: instance.buses.flatMap(({ id }, v) => (details.voltages?.[v] === null ? id : [])),
    },
    figures: { "Load left dark, kW": details.outages && details.unservedKw },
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
    notes: instance.buses.map(({ id, name }, bus) => {
      const [before, after] = [details.before?.voltages[bus], details.voltages?.[bus]];
      const parts = [name, after && `${after.toFixed(4)} p.u.`, before && `${before.toFixed(4)} before`];
      return [id, parts.filter(Boolean).join(", ")];
    }),
    tables: [switches(instance, result)],
    charts: [voltageProfile(instance, result)],
  };
}
