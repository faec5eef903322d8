import type { ReadOptions } from "@tree-admm/core";
import type { RadialInstance } from "@tree-admm/models/radial";
import { listed } from "../../text/messages.js";
import type { Bus, Buses } from "./buses.js";
import { type Base, lineModel, switchModel, transformerModel } from "./impedances.js";
import type { Change } from "./json-spans.js";
import type { Element, Net } from "./tables.js";

export interface Branch {
  readonly branch: RadialInstance["branches"][number];
  /** The cells to change in order to close it, or to open it. */
  operate(close: boolean): Change[];
}

const KINDS = {
  l: { table: "line", from: "from_bus", to: "to_bus", model: lineModel },
  t: { table: "trafo", from: "hv_bus", to: "lv_bus", model: transformerModel },
  b: { table: "switch", from: "bus", to: "element", model: switchModel },
};

/** The switches of each line and transformer, and each bus switch as its own. */
function groupSwitches(net: Net): { kind: keyof typeof KINDS; element: Element; switches: Element[] }[] {
  const byIndex = (kind: "l" | "t") =>
    new Map(
      net.elements(KINDS[kind].table).map((element) => [element.index, { kind, element, switches: [] as Element[] }]),
    );
  const owners = { l: byIndex("l"), t: byIndex("t") };
  const couplers: Element[] = [];
  for (const element of net.elements("switch")) {
    const kind = element.text("et");
    if (kind === "b") couplers.push(element);
    else if (kind === "l" || kind === "t") {
      const owner = owners[kind].get(element.number("element"));
      (owner ?? element.refuse("element", `the index of a ${KINDS[kind].table}`)).switches.push(element);
    } else if (kind !== "t3") element.refuse("et", "l, t, t3 or b");
  }
  const own = couplers.map((element) => ({ kind: "b" as const, element, switches: [element] }));
  return [...owners.l.values(), ...owners.t.values(), ...own];
}

/** Lines, then transformers, then the switches between buses, each in the file's order. */
export function readBranches(net: Net, buses: Buses, base: Base, { warn }: ReadOptions): Branch[] {
  const groups = groupSwitches(net);
  const lines = groups.filter(({ kind }) => kind === "l");
  // A file that gives its lines no switches marks its ties as out of service.
  const switchedByService =
    lines.every(({ switches }) => switches.length === 0) &&
    (lines.some(({ element }) => !element.inService) || groups.every(({ kind }) => kind !== "b"));
  const parked: string[] = [];
  const branches = groups.map(({ kind, element, switches }): Branch => {
    const from = buses.at(element, KINDS[kind].from);
    const to = buses.at(element, KINDS[kind].to);
    if (from === to) element.fail("joins a bus to itself");
    const stray = switches.find((one) => ![from, to].includes(buses.at(one, "bus")));
    stray?.fail(`its bus is at neither end of ${element.label}`);
    const byService = kind === "l" && switchedByService;
    if (!element.inService && !byService) parked.push(element.label);
    const usable = from.element.inService && to.element.inService;
    const open = switches.filter((one) => !one.flag("closed"));
    const closed = usable && element.inService && open.length === 0;
    // A closed branch will open at its first switch.
    const operated = closed ? switches.slice(0, 1) : open;
    const parts = (bus: Bus) => !bus.element.inService || operated.some((one) => buses.at(one, "bus") === bus);
    const staysLive = kind !== "b" && element.inService && parts(from) !== parts(to) && (kind === "l" || usable);
    const branch: Branch["branch"] = {
      from: from.element.index,
      to: to.element.index,
      name: [...new Set([element, ...operated])].map(({ label }) => label).join(", "),
      ...KINDS[kind].model(element, from, to, base),
      closed,
      ...(!(usable && (byService || (element.inService && switches.length > 0))) && { switchable: false }),
      ...(staysLive && { opensAt: parts(from) ? "from" : "to" }),
    };
    const operate = (close: boolean) =>
      byService ? [element.change("in_service", close)] : operated.map((one) => one.change("closed", close));
    return { branch, operate };
  });
  if (parked.length > 0) warn?.(`out of service, and so never closed: ${listed(parked)}`);
  return branches;
}
