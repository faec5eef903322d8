// A wind plant in IEA Wind's windIO, of version 1 or 2.
import { type FormatPlugin, InputError, type Instance } from "@tree-admm/core";
import type { Point, Polygon } from "@tree-admm/geometry";
import { checkedPoint } from "../gis/layers/layer.js";
import { withAreas } from "../gis/read-map.js";
import { checkLimit } from "../limits.js";
import type { ReadInstanceOptions } from "../options.js";
import { readPointList } from "../tables/point-list.js";
import { Table } from "../tables/table.js";
import { isRecord } from "../text/json.js";
import { quoted } from "../text/messages.js";

/** Stands for a part that lies in another file. */
class Included {
  constructor(readonly file: string) {}
}

/** A value of the document, with the keys that lead to it. */
class Part {
  constructor(
    readonly value: unknown,
    readonly place: string,
  ) {}

  get isGiven(): boolean {
    return this.value !== undefined && this.value !== null;
  }

  fail(problem: string): never {
    const { value } = this;
    const elsewhere =
      value instanceof Included &&
      `stands in ${quoted(value.file)}, which is not opened; give that file, or paste it in`;
    throw new InputError(elsewhere || (this.isGiven ? problem : "is missing"), this.place || undefined);
  }

  at(key: string): Part {
    if (this.value instanceof Included) this.fail("");
    return new Part(isRecord(this.value) ? this.value[key] : undefined, this.place ? `${this.place}.${key}` : key);
  }

  /** A list's items; anything else is a list of itself. */
  items(): Part[] {
    if (!Array.isArray(this.value)) return this.isGiven ? [this] : [];
    return this.value.map((item, i) => new Part(item, `${this.place}[${i}]`));
  }

  numbers(): number[] {
    if (!this.isGiven) this.fail("");
    return this.items().map((item) =>
      Number.isFinite(item.value) ? (item.value as number) : item.fail("must be a number"),
    );
  }

  points(): Point[] {
    const [x, y] = [this.at("x").numbers(), this.at("y").numbers()];
    return x.length === y.length
      ? x.map((east, i) => checkedPoint(east, y[i]))
      : this.fail(`has ${x.length} x and ${y.length} y`);
  }
}

async function parseYaml(text: string): Promise<Part> {
  checkLimit("yamlBytes", text.length);
  const { parse } = (await import("yaml")).default;
  const customTags = [{ tag: "!include", resolve: (file: string) => new Included(file) }];
  try {
    return new Part(parse(text.replace(/\r\n?/g, "\n"), { customTags, logLevel: "error", uniqueKeys: false }), "");
  } catch (error) {
    throw new InputError(
      `this is not sound YAML: ${quoted(String((error as Error).message).split(/ at line|\n/)[0])}`,
      placeOfFault(error),
    );
  }
}

function placeOfFault(error: unknown): string | undefined {
  const line = (error as { linePos?: readonly { line: number }[] }).linePos?.[0].line;
  return line === undefined ? undefined : `line ${line}`;
}

/** Version 1 has layouts by name, and version 2 one or a list. */
function chooseLayout(layouts: Part, { warn }: ReadInstanceOptions): Part {
  const isByName = isRecord(layouts.value) && !layouts.at("coordinates").isGiven;
  const all = isByName ? Object.keys(layouts.value as object).map((key) => layouts.at(key)) : layouts.items();
  if (all.length === 0) layouts.fail("holds no layout");
  if (all.length > 1) warn?.(`of ${all.length} layouts the first is read, ${all[0].place}`);
  return all[0];
}

function cablesOf(cables: Part, { warn }: ReadInstanceOptions): object {
  const supplied = cables.at("turbines_supplied");
  if (!supplied.isGiven) {
    if (cables.isGiven)
      warn?.("the cables have no turbines_supplied, so they are not read; --cables or --capacity gives them");
    return {};
  }
  const capacities = supplied.numbers();
  if (capacities.length === 0) supplied.fail("must not be empty");
  const prices = cables.at("cost");
  if (prices.items().every(({ value }) => !value)) {
    const capacity = capacities.reduce((a, b) => Math.max(a, b));
    warn?.(`the cables have no cost, so an edge costs its length and carries at most ${capacity} turbines`);
    return { capacity };
  }
  const factors = prices.numbers();
  if (factors.length !== capacities.length) prices.fail(`has ${factors.length} prices for ${capacities.length} cables`);
  warn?.("the cables' costs are taken per unit of the coordinates");
  const names = cables
    .at("cable_type")
    .items()
    .map(({ value }) => (typeof value === "number" ? `type ${value}` : value));
  const nameOf = (i: number) => (typeof names[i] === "string" && names[i] !== "" ? { name: names[i] } : {});
  return { cables: capacities.map((capacity, i) => ({ ...nameOf(i), capacity, factor: factors[i] })) };
}

/** A site's `boundaries` and `exclusions`, where the file itself has them as polygons. */
function areasOf(site: Part, { warn }: ReadInstanceOptions): Record<string, Polygon[]> {
  const entries = [
    ["border", "boundaries"],
    ["obstacles", "exclusions"],
  ].flatMap(([ours, theirs]) => {
    const part = site.value instanceof Included ? site : site.at(theirs);
    if (!part.isGiven) return [];
    const polygons = part.value instanceof Included ? [] : part.at("polygons").items();
    if (polygons.length === 0)
      warn?.(`the site's ${theirs} are not polygons within this file, so they are not read; --${ours} gives them`);
    const rings = polygons.map((polygon) =>
      polygon.points().length >= 3 ? [polygon.points()] : polygon.fail("needs at least 3 points"),
    );
    return rings.length > 0 ? [[ours, rings] as const] : [];
  });
  return Object.fromEntries(entries);
}

async function readWindio(text: string, options: ReadInstanceOptions): Promise<Instance> {
  const top = await parseYaml(text);
  const farm = top.at("wind_farm").isGiven ? top.at("wind_farm") : top;
  const layout = chooseLayout(farm.at("layouts"), options);
  const identifiers = layout
    .at("turbine_identifiers")
    .items()
    .map(({ value }) => value);
  const nameOf = (i: number) =>
    ["string", "number"].includes(typeof identifiers[i]) ? String(identifiers[i]) : `T${i + 1}`;
  const turbines = layout
    .at("coordinates")
    .points()
    .map((at, i) => [nameOf(i), ...at, "no", 1]);
  const stations = farm
    .at("electrical_substations")
    .items()
    .map((item) => (item.at("electrical_substation").isGiven ? item.at("electrical_substation") : item));
  const substations = stations
    .flatMap((station) => station.at("coordinates").points())
    .map((at, i) => [`S${i + 1}`, ...at, "yes", 0]);
  if (substations.length === 0) options.warn?.("there is no substation; --root names the turbine that stands for it");
  if (stations.some((station) => station.at("capacity").isGiven)) {
    options.warn?.("a substation's capacity is not read, since it is in MW and flows count turbines");
  }
  const crs = layout.at("coordinates").at("crs").value;
  const sheet = {
    rows: [...substations, ...turbines],
    delimiter: "",
    crs: typeof crs === "string" ? crs : undefined,
    placeOf: () => layout.place,
  };
  const own = {
    ...options,
    model: options.model ?? "network",
    columns: undefined,
    coordinates: options.coordinates ?? (sheet.crs ? undefined : ("plane" as const)),
  };
  const list = readPointList(new Table(sheet, 0, own, ["id", "x (m)", "y (m)", "sink", "load"]), own);
  const name = farm.at("name").value;
  const limits =
    own.model === "network"
      ? { model: "network", ...cablesOf(farm.at("electrical_collection_array").at("cables"), options) }
      : {};
  const instance = { ...list, ...(typeof name === "string" && { name }), ...limits };
  const areas = areasOf(top.at("site"), options);
  return Object.keys(areas).length > 0 || options.border || options.obstacles
    ? withAreas(instance, options, areas)
    : instance;
}

export const windioFormat: FormatPlugin = {
  name: "windio",
  description: "A wind plant in windIO's YAML: turbines, substations and cables",
  detect: ({ text }) => /^(?:layouts|wind_farm) *:/m.test(text) && !/^\s*[{[<]/.test(text),
  read: ({ text }, options) => readWindio(text, options),
};
