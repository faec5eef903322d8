import { type FormatPlugin, InputError, type ReadOptions } from "@tree-admm/core";
import type { RadialInstance } from "@tree-admm/models/radial";
import { parseJson } from "../../text/json.js";
import { listed } from "../../text/messages.js";
import { applyEdits, changedBranches } from "../edits.js";
import { stated } from "../optional.js";
import { type Branch, readBranches } from "./branches.js";
import { Buses } from "./buses.js";
import { locateChanges, withoutNonFinite } from "./json-spans.js";
import { Net } from "./tables.js";

const COVERED = /^(bus|line|trafo|switch|ext_grid|gen|sgen|load|storage|shunt|ward|controller|res_.*)$/;

/** Every table of network elements has the column in_service; tables of costs, results and geodata have not. */
function requireCovered(net: Net): void {
  if (net.fields.sn_kva !== undefined && net.fields.sn_mva === undefined) {
    throw new InputError("this file is from before pandapower 2; load it in pandapower and save it again");
  }
  const uncovered = net
    .tableNames()
    .filter((name) => !COVERED.test(name) && !/geodata|characteristic|_table$|^(group|measurement|.*_cost)$/.test(name))
    .flatMap((name) => net.elements(name).filter((element) => element.hasColumn("in_service") && element.inService));
  if (uncovered.length === 0) return;
  throw new InputError(
    `the radial model does not cover these elements: ${listed(uncovered.map(({ label }) => label))}`,
  );
}

function convert(net: Net, options: ReadOptions): { instance: RadialInstance; branches: Branch[] } {
  requireCovered(net);
  if (net.inService("controller").length > 0)
    options.warn?.("controllers are not run: taps and set points stay as saved");
  const base = { mva: net.setting("sn_mva"), hertz: net.setting("f_hz") };
  const buses = new Buses(net, options);
  const branches = readBranches(net, buses, base, options);
  const positions = buses.positions(net);
  const instance: RadialInstance = {
    formatVersion: 1,
    model: "radial",
    ...stated({ name: typeof net.fields.name === "string" ? net.fields.name : "" }),
    baseMVA: base.mva,
    sources: [...buses.sources],
    buses: buses.perUnit(base.mva),
    branches: branches.map(({ branch }) => branch),
    ...(positions.length > 0 && { positions }),
  };
  return { instance, branches };
}

export const pandapowerFormat: FormatPlugin = {
  name: "pandapower",
  description: "pandapower networks saved as JSON",
  detect: ({ text }) => /^\s*\{/.test(text) && /"_class"\s*:\s*"(?:pandapowerNet|DataFrame)"/.test(text),
  read: async ({ text }, options) => convert(new Net(await parseJson(withoutNonFinite(text))), options).instance,
  writeBack({ text }, result) {
    const { instance, branches } = convert(new Net(text), {});
    const changes = changedBranches(instance, result).flatMap(([branch, close]) => branches[branch].operate(close));
    return applyEdits(text, locateChanges(text, changes));
  },
};
