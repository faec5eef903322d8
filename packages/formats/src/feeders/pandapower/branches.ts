import type { RadialInstance } from "@tree-admm/models/radial";
import { listed } from "../../text/messages.js";
import { stated } from "../optional.js";
import type { Buses, NetBus } from "./buses.js";
import {
  emergencyRatings,
  impedanceModel,
  lineModel,
  type PiModel,
  perUnitCurrent,
  switchModel,
  wardModel,
} from "./impedances.js";
import type { JsonEdit } from "./json-spans.js";
import type { NetSettings } from "./settings.js";
import type { Element } from "./tables.js";
import { transformerModel, WINDINGS, windingModel } from "./transformers.js";

export interface NetBranch {
  readonly branch: RadialInstance["branches"][number];
  /** The cells to change in order to close it, or to open it; and those that take it out of service. */
  operate(close: boolean): JsonEdit[];
  isolate(): JsonEdit[];
  /** The cells that open the named switches, and that take a part of a faulted section out of service. */
  open(names: readonly (string | undefined)[]): JsonEdit[];
  switchOff(): JsonEdit[];
}

/** An element, or an arm of one, between two buses. */
interface ElementArm {
  readonly kind: "line" | "trafo" | "switch" | "trafo3w" | "impedance" | "xward";
  readonly element: Element;
  readonly label: string;
  readonly from: NetBus;
  readonly to: NetBus;
  readonly model: PiModel;
  readonly switches: Element[];
}

type ToPiModel = (element: Element, from: NetBus, to: NetBus, settings: NetSettings) => PiModel;

const SWITCHED = new Map(Object.entries({ l: "line", t: "trafo", t3: "trafo3w" }));

function findParts(buses: Buses, settings: NetSettings): ElementArm[] {
  const { net } = settings;
  const part = (
    kind: ElementArm["kind"],
    element: Element,
    from: NetBus,
    to: NetBus,
    model: ToPiModel,
    label = element.label,
  ): ElementArm => {
    if (from === to) element.fail("joins a bus to itself");
    const switches = kind === "switch" ? [element] : [];
    return { kind, element, label, from, to, model: model(element, from, to, settings), switches };
  };
  const between = (kind: ElementArm["kind"], elements: Element[], from: string, to: string, model: ToPiModel) =>
    elements.map((element) => part(kind, element, buses.at(element, from), buses.at(element, to), model));
  const couplers = net.elements("switch").filter((element) => element.text("et") === "b");
  const arms = (trafo: Element) => {
    const star = buses.addInternal(trafo, buses.at(trafo, "hv_bus"));
    return WINDINGS.map((side) => {
      const terminal = buses.at(trafo, `${side}_bus`);
      const [from, to] = side === "hv" ? [terminal, star] : [star, terminal];
      const label = trafo.label.replace(trafo.key, `${trafo.key} ${side}`);
      return part("trafo3w", trafo, from, to, () => windingModel(trafo, side, from, to, settings), label);
    });
  };
  const source = (ward: Element) => {
    const bus = buses.at(ward, "bus");
    return bus.inService
      ? part("xward", ward, bus, buses.addInternal(ward, bus, ward.positive("vm_pu")), wardModel)
      : [];
  };
  return [
    ...between("line", net.elements("line"), "from_bus", "to_bus", lineModel),
    ...between("trafo", net.elements("trafo"), "hv_bus", "lv_bus", transformerModel),
    ...between("switch", couplers, "bus", "element", switchModel),
    ...net.inService("trafo3w").flatMap(arms),
    ...between("impedance", net.inService("impedance"), "from_bus", "to_bus", impedanceModel),
    ...net.inService("xward").flatMap(source),
  ];
}

function attachSwitches(parts: readonly ElementArm[], buses: Buses, { net }: NetSettings): void {
  const owners = new Map<string, ElementArm[]>();
  for (const part of parts) owners.set(part.element.key, [...(owners.get(part.element.key) ?? []), part]);
  for (const element of net.elements("switch")) {
    const kind = element.text("et") ?? "";
    if (kind === "b") continue;
    const table = SWITCHED.get(kind) ?? element.refuse("et", "l, t, t3 or b");
    const key = `${table} ${element.number("element")}`;
    // A three-winding transformer that is out of service has no parts.
    if (kind === "t3" && !owners.has(key)) continue;
    const own = owners.get(key) ?? element.refuse("element", `the index of a ${table}`);
    const bus = buses.at(element, "bus");
    const owner = own.find(({ from, to }) => bus === from || bus === to);
    (owner ?? element.fail(`its bus is at neither end of ${own[0].element.label}`)).switches.push(element);
  }
}

/** A switch's rated current holds at its end of the branch. */
function rateBySwitches<Ratings extends NonNullable<PiModel["emergency"]>>(
  model: Ratings,
  { kind, from, to, switches }: ElementArm,
  buses: Buses,
  settings: NetSettings,
) {
  const { iMax = Infinity, iMaxFrom = iMax, ...rest } = model;
  const [near, far] = [iMaxFrom, iMax].map((rating, end) => {
    const bus = end === 0 ? from : to;
    const own = switches.filter((one) => kind === "switch" || buses.at(one, "bus") === bus);
    return Math.min(
      rating,
      ...own.map((one) => perUnitCurrent(Math.max(0, one.number("in_ka", 0)), bus, settings) || Infinity),
    );
  });
  return { ...rest, ...(far < Infinity && { iMax: far }), ...(near !== far && near < Infinity && { iMaxFrom: near }) };
}

/** Lines, transformers, switches between buses, three-winding transformers, impedances and extended wards, in order. */
export function readBranches(buses: Buses, settings: NetSettings): NetBranch[] {
  const parts = findParts(buses, settings);
  attachSwitches(parts, buses, settings);
  const lines = parts.filter(({ kind }) => kind === "line");
  // A file that gives its lines no switches marks its ties as out of service.
  const switchedByService =
    lines.every(({ switches }) => switches.length === 0) &&
    (lines.some(({ element }) => !element.inService) || parts.every(({ kind }) => kind !== "switch"));
  const parked: string[] = [];
  const branches = parts.map((part): NetBranch => {
    const { kind, element, label, from, to, switches } = part;
    const byService = kind === "line" && switchedByService;
    if (!element.inService && !byService) parked.push(label);
    const usable = from.inService && to.inService;
    const open = switches.filter((one) => !one.flag("closed"));
    const closed = usable && element.inService && open.length === 0;
    // A closed branch will open at its first switch.
    const operated = closed ? switches.slice(0, 1) : open;
    const isParted = (bus: NetBus) => !bus.inService || operated.some((one) => buses.at(one, "bus") === bus);
    const mayStayLive = settings.openBranchesStayLive && kind !== "switch" && (kind === "line" || usable);
    const emergency = emergencyRatings(element, part.model);
    const switchgear = (usable && element.inService ? switches : []).map((one) => ({
      name: one.label,
      ...(kind !== "switch" && { at: buses.at(one, "bus") === from ? ("from" as const) : ("to" as const) }),
      ...(open.includes(one) && { closed: false }),
    }));
    const branch: NetBranch["branch"] = {
      from: from.id,
      to: to.id,
      name: [...new Set([label, ...operated.map((one) => one.label)])].join(", "),
      ...rateBySwitches(part.model, part, buses, settings),
      ...(emergency && { emergency: rateBySwitches(emergency, part, buses, settings) }),
      closed,
      ...(!(usable && (byService || (element.inService && switches.length > 0))) && { switchable: false }),
      ...(operated.length > 1 && { switches: operated.length }),
      ...stated({ outOfService: byService && !element.inService }),
      ...(mayStayLive &&
        element.inService &&
        isParted(from) !== isParted(to) && { opensAt: isParted(from) ? "from" : "to" }),
      ...(switchgear.length > 0 && { switchgear }),
    };
    const operate = (close: boolean) =>
      byService ? [element.change("in_service", close)] : operated.map((one) => one.change("closed", close));
    const isolate = () => {
      const opened = switches.map((one) => one.change("closed", false));
      if (kind === "switch" || (kind === "trafo3w" && opened.length > 0)) return opened;
      if (kind === "trafo3w" || kind === "xward") element.fail(`the file cannot hold an outage of just ${label}`);
      return element.hasColumn("in_service") || opened.length === 0
        ? [...opened, element.change("in_service", false)]
        : opened;
    };
    const switchOff = () =>
      kind === "switch" || (switches.length > 0 && !element.hasColumn("in_service"))
        ? switches.map((one) => one.change("closed", false))
        : [element.change("in_service", false)];
    const openNamed = (names: readonly (string | undefined)[]) =>
      byService
        ? switchOff()
        : switches.filter((one) => names.includes(one.label)).map((one) => one.change("closed", false));
    return { branch, operate, isolate, open: openNamed, switchOff };
  });
  if (parked.length > 0) settings.warn(`out of service, and so never closed: ${listed(parked)}`);
  return branches;
}
