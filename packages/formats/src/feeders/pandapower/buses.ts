import { InputError, type NodeId } from "@tree-admm/core";
import type { RadialInstance } from "@tree-admm/models/radial";
import { listed } from "../../text/messages.js";
import { stated } from "../optional.js";
import type { NetSettings } from "./settings.js";
import type { Element, Net } from "./tables.js";

/** In MW and Mvar: at constant power, the generation among that, at constant current, and a shunt. */
const NO_POWER = { p: 0, q: 0, pGen: 0, qGen: 0, pCurrent: 0, qCurrent: 0, shuntP: 0, shuntQ: 0, qMin: 0, qMax: 0 };

export type NetBus = typeof NO_POWER & {
  readonly id: NodeId;
  /** An internal bus has none. */
  readonly element?: Element;
  readonly inService: boolean;
  readonly kilovolts: number;
  vSet?: number;
  angle?: number;
  /** The active load of the loads that have a priority, and its sum times their priorities. */
  ranked?: { load: number; weighted: number };
};

/** The buses with all that is connected to just one of them. */
export class Buses {
  readonly sources = new Set<NodeId>();
  private readonly byId = new Map<NodeId, NetBus>();
  private readonly settings: NetSettings;

  constructor(settings: NetSettings) {
    const { net, warn } = settings;
    this.settings = settings;
    for (const element of net.elements("bus")) {
      const { index: id, inService } = element;
      this.byId.set(id, { ...NO_POWER, id, element, inService, kilovolts: element.positive("vn_kv") });
    }
    const stranded: string[] = [];
    const connect = (table: string, add: (element: Element, bus: NetBus) => void) => {
      for (const element of net.inService(table)) {
        const bus = this.at(element, "bus");
        if (bus.inService) add(element, bus);
        else stranded.push(element.label);
      }
    };
    connect("load", (element, bus) => {
      if (settings.voltageDependentLoads) addLoad(element, bus);
      else addPower(element, bus);
      addPriority(element, bus);
    });
    connect("asymmetric_load", (element, bus) => addPower(element, bus, phases(element)));
    connect("motor", (element, bus) => addPower(element, bus, motorPower(element)));
    connect("sgen", (element, bus) => addGeneration(element, bus));
    connect("asymmetric_sgen", (element, bus) => addGeneration(element, bus, phases(element)));
    connect("storage", (element, bus) => {
      const [p, q] = powerOf(element);
      if (p < 0) addGeneration(element, bus, [-p, -q]);
      else addPower(element, bus);
    });
    connect("shunt", addShunt);
    connect("ward", addWard);
    connect("xward", addWard);
    connect("ext_grid", (element, bus) => this.hold(element, bus, true));
    connect("gen", (element, bus) => this.hold(element, bus, element.flag("slack", false)));
    if (this.sources.size === 0) throw new InputError("no external grid or slack generator is in service");
    if (stranded.length > 0) warn(`left out, since their buses are out of service: ${listed(stranded)}`);
    const mixed = settings.voltageDependentLoads ? mixedLoadBuses(net) : [];
    if (mixed.length > 0)
      warn(
        `each load keeps its own dependence on the voltage, whereas pandapower applies the loads' mean to all the power at a bus; the flows differ at bus ${listed(mixed)}`,
      );
    const asymmetric = ["asymmetric_load", "asymmetric_sgen"].flatMap((table) => net.inService(table));
    if (asymmetric.length > 0)
      warn(`the power flow is balanced, so the phases are summed for ${listed(asymmetric.map(({ label }) => label))}`);
  }

  at(element: Element, column: string): NetBus {
    return this.byId.get(element.number(column)) ?? element.refuse(column, "the index of a bus");
  }

  /** A point within an element's equivalent circuit, at the nominal voltage of one of its buses. */
  addInternal({ key }: Element, { kilovolts }: NetBus, vSet?: number): NetBus {
    const bus = { ...NO_POWER, id: key, inService: true, kilovolts, vSet, qMin: -Infinity, qMax: Infinity };
    this.byId.set(key, bus);
    return bus;
  }

  perUnit(): RadialInstance["buses"] {
    const base = this.settings.mva;
    return Array.from(this.byId.values(), ({ id, element, vSet, angle, ...bus }) => {
      const limit = (key: "qMin" | "qMax") =>
        vSet && !this.sources.has(id) && Number.isFinite(bus[key]) && { [key]: bus[key] / base };
      const emergency = stated({
        vMin: element?.number("min_vm_pu_nminus1", 0),
        vMax: element?.number("max_vm_pu_nminus1", 0),
      });
      const priority = priorityOf({ id, element, ...bus });
      return {
        id,
        ...stated({ name: element?.text("name") === String(id) ? "" : element?.text("name") }),
        p: bus.p / base,
        q: bus.q / base,
        ...stated({ pGen: bus.pGen / base, qGen: bus.qGen / base }),
        ...stated({ pCurrent: bus.pCurrent / base, qCurrent: bus.qCurrent / base }),
        ...stated({ g: bus.shuntP / base, b: -bus.shuntQ / base, vSet, angle }),
        ...limit("qMin"),
        ...limit("qMax"),
        ...stated({ vMin: element?.number("min_vm_pu", 0), vMax: element?.number("max_vm_pu", 0), internal: !element }),
        ...(Object.keys(emergency).length > 0 && { emergency }),
        baseKV: bus.kilovolts,
        ...(priority !== 1 && { priority }),
        ...(!bus.inService && { inService: false }),
      };
    });
  }

  /** Of several set points at a bus the first source's holds, or else the last generator's. */
  private hold(element: Element, bus: NetBus, isSource: boolean): void {
    const wanted = element.positive("vm_pu");
    const earlier = bus.vSet ?? wanted;
    bus.vSet = this.sources.has(bus.id) ? earlier : wanted;
    if (earlier !== wanted)
      this.settings.warn(
        `${element.key}: bus ${bus.id} has the set points ${earlier} and ${wanted} p.u.; ${bus.vSet} is used`,
      );
    if (isSource) {
      this.sources.add(bus.id);
      bus.angle ??= element.number("va_degree", 0);
      return;
    }
    addGeneration(element, bus, [element.number("p_mw"), 0]);
    if (element.flag("reactive_capability_curve", false))
      this.settings.warn(
        `${element.key}: min_q_mvar and max_q_mvar are used in place of its reactive_capability_curve`,
      );
    const limit = (column: string, none: number) =>
      element.cell(column) === undefined ? none : element.number(column);
    const limits = [limit("min_q_mvar", -Infinity), limit("max_q_mvar", Infinity)];
    bus.qMin += Math.min(...limits);
    bus.qMax += Math.max(...limits);
  }
}

type Power = readonly [p: number, q: number];

const powerOf = (element: Element): Power => [element.number("p_mw"), element.number("q_mvar", 0)];

function phases(element: Element): Power {
  const sum = (column: (phase: string) => string) =>
    [..."abc"].reduce((all, x) => all + element.number(column(x), 0), 0);
  return [sum((phase) => `p_${phase}_mw`), sum((phase) => `q_${phase}_mvar`)];
}

function motorPower(motor: Element): Power {
  const p =
    (motor.number("pn_mech_mw") * motor.number("loading_percent", 100)) / motor.positive("efficiency_percent", 100);
  if (motor.positive("cos_phi") > 1) motor.refuse("cos_phi", "at most 1");
  return [p, p * Math.tan(Math.acos(motor.positive("cos_phi")))];
}

function addPower(element: Element, bus: NetBus, [p, q] = powerOf(element)): void {
  bus.p += element.number("scaling", 1) * p;
  bus.q += element.number("scaling", 1) * q;
}

function addGeneration(element: Element, bus: NetBus, [p, q] = powerOf(element)): void {
  addPower(element, bus, [-p, -q]);
  bus.pGen += element.number("scaling", 1) * p;
  bus.qGen += element.number("scaling", 1) * q;
}

function readPriority(element: Element): number {
  const priority = element.number("priority");
  return priority >= 0 ? priority : element.refuse("priority", "at least 0");
}

function addPriority(load: Element, bus: NetBus): void {
  if (load.cell("priority") === undefined) return;
  const p = Math.max(0, load.number("scaling", 1) * load.number("p_mw"));
  bus.ranked = { load: (bus.ranked?.load ?? 0) + p, weighted: (bus.ranked?.weighted ?? 0) + p * readPriority(load) };
}

/** The mean over the bus's load. What has no priority of its own has the bus's, or 1. */
function priorityOf({ element, ranked, p, pGen, pCurrent, shuntP }: NetBus): number {
  const general = element?.cell("priority") === undefined ? 1 : readPriority(element);
  if (!ranked?.load) return general;
  const rest = Math.max(0, p + pGen + pCurrent + shuntP - ranked.load);
  return Number(((ranked.weighted + general * rest) / (ranked.load + rest)).toPrecision(12));
}

const dependentShare = (load: Element, kind: "z" | "i", part: "p" | "q"): number =>
  load.number(`const_${kind}_${part}_percent`, load.number(`const_${kind}_percent`, 0)) / 100;

/** The buses at which a load that depends on the voltage meets other power that depends on it differently. */
function mixedLoadBuses(net: Net): number[] {
  const kinds = new Map<number, Set<string>>();
  for (const table of [
    "load",
    "sgen",
    "gen",
    "motor",
    "storage",
    "ward",
    "xward",
    "asymmetric_load",
    "asymmetric_sgen",
  ]) {
    for (const element of net.inService(table)) {
      const shares = (["z", "i"] as const).flatMap((kind) =>
        (["p", "q"] as const).map((part) => (table === "load" ? dependentShare(element, kind, part) : 0)),
      );
      kinds.set(element.number("bus"), (kinds.get(element.number("bus")) ?? new Set<string>()).add(shares.join()));
    }
  }
  return [...kinds].filter(([, found]) => found.size > 1).map(([bus]) => bus);
}

/** The share of constant impedance is a shunt. */
function addLoad(element: Element, bus: NetBus): void {
  const share = (kind: "z" | "i", part: "p" | "q") => dependentShare(element, kind, part);
  const [p, q] = powerOf(element).map((power) => element.number("scaling", 1) * power);
  bus.p += p * (1 - share("z", "p") - share("i", "p"));
  bus.q += q * (1 - share("z", "q") - share("i", "q"));
  bus.pCurrent += p * share("i", "p");
  bus.qCurrent += q * share("i", "q");
  bus.shuntP += p * share("z", "p");
  bus.shuntQ += q * share("z", "q");
}

function addShunt(element: Element, bus: NetBus): void {
  if (element.flag("step_dependency_table", false)) element.fail("the radial model does not cover tables of steps");
  const scale = element.number("step", 1) * (bus.kilovolts / element.positive("vn_kv", bus.kilovolts)) ** 2;
  bus.shuntP += scale * element.number("p_mw", 0);
  bus.shuntQ += scale * element.number("q_mvar");
}

function addWard(element: Element, bus: NetBus): void {
  bus.p += element.number("ps_mw");
  bus.q += element.number("qs_mvar");
  bus.shuntP += element.number("pz_mw");
  bus.shuntQ += element.number("qz_mvar");
}
