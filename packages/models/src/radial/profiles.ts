import { InputError, type TableRow, type Warn } from "@tree-admm/core";
import { parseVoltageHeader, readVoltages } from "./profile-voltages.js";
import type { RadialInstance } from "./schema.js";

type Bus = RadialInstance["buses"][number];
type PowerKind = "load" | "generation";
type ScenarioInput = NonNullable<RadialInstance["scenarios"]>[number];

/** What a column sets: a factor, or a power in MW or Mvar; of one bus or of all; and without a kind, of both. */
interface ProfileColumn {
  readonly bus?: number;
  readonly kind?: PowerKind;
  readonly part: "factor" | "p" | "q";
  readonly scale: number;
}

const UNITS = new Map(
  Object.entries({
    w: ["p", 1e-6],
    kw: ["p", 1e-3],
    mw: ["p", 1],
    kvar: ["q", 1e-3],
    mvar: ["q", 1],
    "%": ["factor", 0.01],
    pu: ["factor", 1],
  } as const),
);
const KINDS: readonly (readonly [RegExp, PowerKind | undefined])[] = [
  [/^(load|loads|demand|p|q)$/i, "load"],
  [/^(gen|generation|sgen|pv|solar|wind)$/i, "generation"],
  [/^(scale|scaling|factor|multiplier)$/i, undefined],
];
/** Columns that number or describe the rows. */
const DESCRIPTIVE =
  /^(?:#|no\.?|nr\.?|id|index|row|date|year|month|week|day|hour|step|temp(?:erature)?)\s*(?:[([].*)?$/i;
/** A larger number without a unit is more likely a power than a factor. */
const LARGEST_FACTOR = 10;

const folded = (name: string): string =>
  name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s_]+/g, " ");

/** Finds a bus by its id, with or without the word "bus", or else by a name that no other has; then in any letter case. */
function busFinder({ buses }: RadialInstance): (text: string) => number | undefined {
  const finders = [(text: string) => text, folded].map((form) => {
    const unique = (texts: readonly (string | undefined)[]): Map<string, number | undefined> => {
      const known = new Map<string, number | undefined>();
      for (const [v, text] of texts.entries()) if (text) known.set(form(text), known.has(form(text)) ? undefined : v);
      return known;
    };
    const known = new Map([...unique(buses.map(({ name }) => name)), ...unique(buses.map(({ id }) => String(id)))]);
    return (text: string) => known.get(form(text)) ?? known.get(form(text.replace(/^(?:bus|node)[ _]?/i, "")));
  });
  // A column "load" is about all buses, though one of them be called LOAD.
  return (text) => finders[0](text) ?? (KINDS.some(([pattern]) => pattern.test(text)) ? undefined : finders[1](text));
}

/** Reads a header such as "scale", "load (kW)", "17", "17_kvar" or "Mill pv MW". */
function parseHeader(header: string, findBus: (text: string) => number | undefined): ProfileColumn {
  if (findBus(header) !== undefined) return { bus: findBus(header), kind: "load", part: "factor", scale: 1 };
  const [, whole = header, unit = "pu"] =
    /^(.*?)(?:\sin)?[\s_]*(?:^|[\s_([])(k ?w|mw|w|k ?var|mvar|%|p\.?u\.?|-)[)\]]?$/i.exec(header) ?? [];
  const name =
    findBus(whole) === undefined
      ? whole.replace(/^(?:total|system)(?:[ _]+|$)/i, "").replace(/[ _](?:factor|scale|multiplier)$/i, "")
      : whole;
  const [part, scale] = UNITS.get(unit.toLowerCase().replace(" ", "")) ?? ["factor", 1];
  const [, first = "", afterFirst = ""] = /^([a-z]+)(?:[ _]+(.*))?$/i.exec(name) ?? [];
  const [, beforeLast = "", last = ""] = /^(.*?)[ _]+([a-z]+)$/i.exec(name) ?? [];
  for (const [word, rest] of [
    ["load", name],
    [first, afterFirst],
    [last, beforeLast],
  ]) {
    const kind = KINDS.find(([pattern]) => pattern.test(word));
    if (kind && (rest === "" ? word !== "" : findBus(rest) !== undefined))
      return { bus: rest === "" ? undefined : findBus(rest), kind: kind[1], part, scale };
  }
  const known = "scale, load, generation, or a bus's id or name; each may end in kW, MW, kvar or Mvar";
  throw new InputError(
    `the column ${JSON.stringify(header)} names no bus; columns are time, weight, bus, source voltage, ${known}`,
  );
}

/** The loads and the generation of one time step, per unit. */
class Step {
  private readonly instance: RadialInstance;
  private readonly powers: Record<PowerKind, { p: number[]; q: number[] }>;
  private readonly given = new Set<string>();

  constructor(instance: RadialInstance) {
    const each = (read: (bus: Bus) => number) => instance.buses.map(read);
    this.instance = instance;
    this.powers = {
      load: { p: each(({ p = 0, pGen = 0 }) => p + pGen), q: each(({ q = 0, qGen = 0 }) => q + qGen) },
      generation: { p: each(({ pGen = 0 }) => pGen), q: each(({ qGen = 0 }) => qGen) },
    };
  }

  /** A power for all buses is shared out as the file has it. An active power keeps the power factor. */
  apply({ bus, kind, part, scale }: ProfileColumn, value: number, place: string): void {
    const key = `${bus} ${kind} ${part === "q"}`;
    if (this.given.has(key)) throw new InputError("sets what another column or row of this time has set", place);
    this.given.add(key);
    if (part === "factor" && Math.abs(scale * value) > LARGEST_FACTOR)
      throw new InputError(`${value} is too large for a factor; for a power, end the header in kW or MW`, place);
    if (part !== "factor" && !kind) throw new InputError("a factor has no unit", place);
    const buses = bus === undefined ? [...this.instance.buses.keys()] : [bus];
    for (const powers of kind ? [this.powers[kind]] : Object.values(this.powers)) {
      const wanted = (scale * value) / this.instance.baseMVA;
      const now = part === "factor" ? 1 : buses.reduce((sum, v) => sum + powers[part][v], 0);
      if (part !== "factor" && bus !== undefined && (now === 0 || part === "q")) powers[part][bus] = wanted;
      else if (kind && value !== 0 && buses.every((v) => !powers.p[v] && !powers.q[v]))
        throw new InputError(`the file has no ${kind} there to scale; give a bus's power in kW or MW`, place);
      else {
        const factor = part === "factor" ? scale * value : wanted / now || 0;
        for (const list of part === "q" ? [powers.q] : [powers.p, powers.q]) for (const v of buses) list[v] *= factor;
      }
    }
  }

  /** The buses that differ from the file. */
  loads(): NonNullable<ScenarioInput["loads"]> {
    const { load, generation } = this.powers;
    return this.instance.buses.flatMap(({ id, p = 0, q = 0, pGen = 0 }, v) => {
      const net = { bus: id, p: load.p[v] - generation.p[v], q: load.q[v] - generation.q[v] };
      if (net.p === p && net.q === q && generation.p[v] === pGen) return [];
      return { ...net, ...(generation.p[v] !== 0 && { pGen: generation.p[v] }) };
    });
  }
}

/** A table of load and generation over time as scenarios: a row for each time, or with a column `bus` several. */
export function profileScenarios(instance: RadialInstance, rows: readonly TableRow[], warn?: Warn): ScenarioInput[] {
  const findBus = busFinder(instance);
  // What holds for all buses comes first, and an active power before the reactive one.
  const rank = ({ bus, kind, part }: ProfileColumn) =>
    4 * Number(bus !== undefined) + 2 * Number(part === "q") + Number(!kind);
  const headers = Object.keys(rows[0]?.others ?? {});
  const idle = headers.filter((header) => DESCRIPTIVE.test(header) && findBus(header) === undefined);
  if (idle.length > 0)
    warn?.(`the profiles' columns ${idle.map((name) => JSON.stringify(name)).join(", ")} are not used`);
  const voltages = headers.flatMap(
    (header) => (findBus(header) === undefined && parseVoltageHeader(header, instance)) || [],
  );
  const columns = headers
    .filter((header) => !idle.includes(header) && voltages.every((voltage) => voltage.header !== header))
    .map((header) => ({ header, ...parseHeader(header, findBus) }))
    .sort((a, b) => rank(a) - rank(b));
  if (columns.length + voltages.length === 0)
    throw new InputError("needs a column of factors or powers, such as scale");
  const steps = new Map<unknown, ScenarioInput & { step: Step }>();
  for (const [i, { time, weight, bus, others = {} }] of rows.entries()) {
    const key = bus === undefined ? i : String(time ?? 1);
    const entry = steps.get(key) ?? { name: String(time ?? steps.size + 1), step: new Step(instance) };
    steps.set(key, { ...entry, ...(typeof weight === "number" && { weight }), ...readVoltages(voltages, others, i) });
    const own = bus === undefined ? undefined : findBus(String(bus));
    if (bus !== undefined && own === undefined)
      throw new InputError(`the feeder has no bus ${JSON.stringify(bus)}`, `data row ${i + 1}`);
    for (const column of columns) {
      const place = `data row ${i + 1}, column ${JSON.stringify(column.header)}`;
      entry.step.apply({ ...column, bus: column.bus ?? own }, others[column.header], place);
    }
  }
  return Array.from(steps.values(), ({ step, ...scenario }) => ({ ...scenario, loads: step.loads() }));
}
