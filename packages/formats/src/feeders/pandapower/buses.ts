import { InputError, type ReadOptions } from "@tree-admm/core";
import type { RadialInstance } from "@tree-admm/models/radial";
import { isRecord } from "../../text/json.js";
import { listed } from "../../text/messages.js";
import { stated } from "../optional.js";
import type { Element, Net } from "./tables.js";

export interface Bus {
  readonly element: Element;
  readonly kilovolts: number;
  /** In MW and Mvar: constant power, and a shunt at the nominal voltage. */
  p: number;
  q: number;
  shuntP: number;
  shuntQ: number;
  vSet?: number;
  angle?: number;
}

/** The buses with all that is connected to just one of them. */
export class Buses {
  readonly sources = new Set<number>();
  private readonly byIndex = new Map<number, Bus>();
  private readonly stranded: string[] = [];

  constructor(net: Net, { warn }: ReadOptions) {
    for (const element of net.elements("bus")) {
      const bus = { element, kilovolts: element.positive("vn_kv"), p: 0, q: 0, shuntP: 0, shuntQ: 0 };
      this.byIndex.set(element.index, bus);
    }
    const connect = (table: string, add: (element: Element, bus: Bus) => void) => {
      for (const element of net.inService(table)) {
        const bus = this.at(element, "bus");
        if (bus.element.inService) add(element, bus);
        else this.stranded.push(element.label);
      }
    };
    connect("load", addLoad);
    connect("sgen", (element, bus) => addPower(element, bus, -1));
    connect("storage", (element, bus) => addPower(element, bus, 1));
    connect("shunt", addShunt);
    connect("ward", addWard);
    connect("ext_grid", (element, bus) => this.hold(element, bus, true));
    connect("gen", (element, bus) => this.hold(element, bus, element.flag("slack", false)));
    if (this.sources.size === 0) throw new InputError("no external grid or slack generator is in service");
    if (this.stranded.length > 0) warn?.(`left out, since their buses are out of service: ${listed(this.stranded)}`);
  }

  at(element: Element, column: string): Bus {
    return this.byIndex.get(element.number(column)) ?? element.refuse(column, "the index of a bus");
  }

  perUnit(base: number): RadialInstance["buses"] {
    return Array.from(this.byIndex.values(), ({ element, p, q, shuntP, shuntQ, vSet, angle }) => ({
      id: element.index,
      ...stated({ name: element.text("name") === String(element.index) ? "" : element.text("name") }),
      p: p / base,
      q: q / base,
      ...stated({ g: shuntP / base, b: -shuntQ / base, vSet, angle }),
      ...stated({ vMin: element.number("min_vm_pu", 0), vMax: element.number("max_vm_pu", 0) }),
      ...(!element.inService && { inService: false }),
    }));
  }

  /** Coordinates serve only to draw, so a bus without usable ones simply has no position. */
  positions(net: Net): NonNullable<RadialInstance["positions"]> {
    const older = new Map(net.elements("bus_geodata").map((row) => [row.index, [row.cell("x"), row.cell("y")]]));
    return [...this.byIndex].flatMap(([node, { element }]) => {
      const [x, y] = older.get(node) ?? coordinates(element.text("geo"));
      return typeof x === "number" && typeof y === "number" && Number.isFinite(x + y) ? [{ node, x, y }] : [];
    });
  }

  private hold(element: Element, bus: Bus, isSource: boolean): void {
    const held = element.positive("vm_pu");
    if ((bus.vSet ?? held) !== held) element.fail(`holds its bus at ${held} p.u., another element at ${bus.vSet}`);
    bus.vSet = held;
    if (isSource) {
      this.sources.add(bus.element.index);
      bus.angle ??= element.number("va_degree", 0);
    } else bus.p -= element.number("p_mw") * element.number("scaling", 1);
  }
}

function coordinates(geoJson = "null"): unknown[] {
  try {
    const point: unknown = JSON.parse(geoJson);
    return isRecord(point) && Array.isArray(point.coordinates) ? point.coordinates : [];
  } catch {
    return [];
  }
}

function addPower(element: Element, bus: Bus, sign: 1 | -1): void {
  const scale = sign * element.number("scaling", 1);
  bus.p += scale * element.number("p_mw");
  bus.q += scale * element.number("q_mvar", 0);
}

/** The share of constant impedance is a shunt. */
function addLoad(element: Element, bus: Bus): void {
  const share = (kind: "z" | "i", part: "p" | "q") =>
    element.number(`const_${kind}_${part}_percent`, element.number(`const_${kind}_percent`, 0)) / 100;
  if (share("i", "p") || share("i", "q")) element.fail("the radial model does not cover loads of constant current");
  const p = element.number("scaling", 1) * element.number("p_mw");
  const q = element.number("scaling", 1) * element.number("q_mvar", 0);
  bus.p += p * (1 - share("z", "p"));
  bus.q += q * (1 - share("z", "q"));
  bus.shuntP += p * share("z", "p");
  bus.shuntQ += q * share("z", "q");
}

function addShunt(element: Element, bus: Bus): void {
  if (element.flag("step_dependency_table", false)) element.fail("the radial model does not cover tables of steps");
  const scale = element.number("step", 1) * (bus.kilovolts / element.positive("vn_kv", bus.kilovolts)) ** 2;
  bus.shuntP += scale * element.number("p_mw", 0);
  bus.shuntQ += scale * element.number("q_mvar");
}

function addWard(element: Element, bus: Bus): void {
  bus.p += element.number("ps_mw");
  bus.q += element.number("qs_mvar");
  bus.shuntP += element.number("pz_mw");
  bus.shuntQ += element.number("qz_mvar");
}
