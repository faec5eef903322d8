import { type FormatPlugin, InputError, type ReadOptions, type Result } from "@tree-admm/core";
import type { RadialDetails, RadialInstance } from "@tree-admm/models/radial";
import { isRecord, parseJson } from "../../text/json.js";
import { listed } from "../../text/messages.js";
import { applyEdits, changedBranches, outagesOf } from "../edits.js";
import { stated } from "../optional.js";
import { type NetBranch, readBranches } from "./branches.js";
import { Buses } from "./buses.js";
import { type JsonEdit, locateChanges, withoutNonFinite } from "./json-spans.js";
import { readPositions } from "./positions.js";
import { readSettings } from "./settings.js";
import { Net } from "./tables.js";

const COVERED =
  /^(bus|line|trafo|trafo3w|impedance|switch|ext_grid|gen|(asymmetric_)?(sgen|load)|motor|storage|shunt|x?ward|res_.*)$/;
const VERSION_1 =
  "this file is from pandapower 1; convert it in pandapower 2 or later: pp.to_json(pp.from_json(OLD), NEW)";

/** Whether a table holds network elements: they can be in service, and are joined to a bus. Others play no part. */
function holdsElements(net: Net, name: string): boolean {
  const { columns } = net.content(name);
  return (
    Array.isArray(columns) && columns.includes("in_service") && columns.some((column) => /(^|_)bus(_|$)/.test(column))
  );
}

function requireCovered(net: Net): void {
  const { sn_kva, sn_mva, bus } = net.fields;
  if (sn_mva === undefined && (sn_kva !== undefined || (isRecord(bus) && "vn_kv" in bus)))
    throw new InputError(VERSION_1);
  const uncovered = net
    .tableNames()
    .filter((name) => !COVERED.test(name) && holdsElements(net, name))
    .flatMap((name) => net.inService(name));
  if (uncovered.length === 0) return;
  throw new InputError(
    `the radial model does not cover these elements: ${listed(uncovered.map(({ label }) => label))}`,
  );
}

function convert(net: Net, options: ReadOptions): { instance: RadialInstance; branches: NetBranch[] } {
  requireCovered(net);
  if (net.inService("controller").length > 0)
    options.warn?.("controllers are not run: taps and set points stay as saved");
  const settings = readSettings(net, options);
  const buses = new Buses(settings);
  const branches = readBranches(buses, settings);
  const positions = readPositions(net);
  const instance: RadialInstance = {
    formatVersion: 1,
    model: "radial",
    ...stated({ name: typeof net.fields.name === "string" ? net.fields.name : "" }),
    baseMVA: settings.mva,
    sources: [...buses.sources],
    buses: buses.perUnit(),
    branches: branches.map(({ branch }) => branch),
    ...stated({ enforceQLimits: settings.enforceQLimits }),
    ...(positions.length > 0 && { positions }),
  };
  return { instance, branches };
}

/** After a fault only the switches of its isolation open, and the faulted elements go out of service. */
function changesFor(result: Result, instance: RadialInstance, branches: readonly NetBranch[]): JsonEdit[] {
  const outages = outagesOf(result);
  const changed = changedBranches(instance, result);
  const { faults, switching = [] } = (result.details ?? {}) as Partial<RadialDetails>;
  const opened = new Map(
    switching.flatMap(({ open, isolates }) => (open && isolates ? [[open.row - 1, open.operates]] : [])),
  );
  const isolate = (e: number) => (!faults ? branches[e].isolate() : opened.get(e) ? [] : branches[e].switchOff());
  const operated = changed.flatMap(([e, close]) => (outages.has(e) ? isolate(e) : branches[e].operate(close)));
  if (!faults) return operated;
  return [
    ...operated,
    ...[...opened].flatMap(([e, switches = []]) => branches[e].open(switches.map(({ name }) => name))),
    ...faults.branches.flatMap(({ row }) => branches[row - 1].switchOff()),
  ];
}

export const pandapowerFormat: FormatPlugin = {
  name: "pandapower",
  description: "pandapower networks saved as JSON",
  detect: ({ text }) =>
    /^\s*\{/.test(text) && /"_class"\s*:\s*"(?:pandapowerNet|DataFrame)"|"vn_kv"\s*:\s*\{/.test(text),
  read: async ({ text }, options) => convert(new Net(await parseJson(withoutNonFinite(text))), options).instance,
  writeBack({ text }, result) {
    const { instance, branches } = convert(new Net(text), {});
    const changes = changesFor(result, instance, branches);
    // The windings of a transformer share one cell.
    const distinct = new Map(changes.map((change) => [change.path.join(), change]));
    return applyEdits(text, locateChanges(text, [...distinct.values()]));
  },
};
