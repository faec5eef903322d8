// From what the user has said to a model, with all that the controls need to know on the way.
import { InputError, type Instance, type Model, type ModelPlugin, type TableRows } from "@tree-admm/core";
import type { SourceOutline } from "@tree-admm/formats";
import { amendInstance, flagOf, impliedModel } from "@tree-admm/models/catalog";
import { CATALOGUE_FLAG, type Catalogue, EMPTY_CATALOGUE } from "../problem/catalogue.js";
import { isAmbiguous } from "../problem/numbers.js";
import {
  ALL_FLAGS,
  isCompanion,
  PROBLEM_FLAGS,
  SEARCH_FLAGS,
  type Setup,
  takesFile,
  textOf,
  valuesOf,
} from "../problem/setup.js";
import type { Notice, Reading, SearchTask } from "../protocol.js";
import { buildModel } from "./build-model.js";
import { noticeAbout, noticeOf } from "./notices.js";
import { flagValues, type MainReading, type Shelf } from "./shelf.js";

export interface Opened extends MainReading {
  readonly setup: Setup;
  readonly outlines: Reading["outlines"];
  readonly plugin: ModelPlugin;
  readonly model: Model;
}

function ownValues(instance: Instance): Reading["own"] {
  const entries = PROBLEM_FLAGS.flatMap(({ name, key = name }) => {
    const values = [instance[key] ?? (name === "root" ? instance.roots : undefined) ?? []].flat();
    const isPlain = values.length > 0 && values.every((value) => typeof value !== "object" && value !== false);
    return isPlain ? [[name, values.map(String)]] : [];
  });
  return Object.fromEntries(entries);
}

function unitsOf({ units, cables, loads, geographic }: Instance): Reading["units"] {
  const { cost, length, load, factor }: Record<string, string | undefined> = Object(units);
  const isLength = /^(?:[ck]?m|k?ft|yd|n?mi)$/.test(String(cost));
  return {
    load,
    turbines: load ?? (loads ? undefined : "turbines"),
    length: length ?? (isLength ? cost : geographic ? "km" : undefined),
    money: cables ? /^(?!1\/)([^/]+)\//.exec(String(factor))?.[1] : cost,
  };
}

function catalogueOf(rows: readonly object[], units: TableRows["units"] = {}): Catalogue {
  const keys = [...new Set([...EMPTY_CATALOGUE.columns.map(({ key }) => key), ...rows.flatMap(Object.keys)])];
  return {
    columns: keys.map((key) => ({ key, unit: units[key]?.replace(/^1\//, "per ") ?? "" })),
    rows: rows.map((row) => keys.map((key) => String(Reflect.get(row, key) ?? ""))),
  };
}

/** An instance's resistances have their price in them, so they cannot go through a table. */
function ownCatalogue({ cables = [], units }: Instance): Catalogue | undefined {
  if (!Array.isArray(cables) || cables.some((cable) => !cable || cable.resistance !== undefined)) return undefined;
  const { load, factor } = Object(units);
  return catalogueOf(cables, { capacity: load, factor });
}

function refuseAmbiguousNumbers({ texts }: Setup): void {
  for (const { name } of ALL_FLAGS.filter(({ type }) => type === "number" || type === "integer")) {
    const text = valuesOf(texts, name).find(isAmbiguous);
    if (text === undefined) continue;
    const readings = `${text.replace(",", "")} or ${Number(text.replace(",", "."))}`;
    throw new InputError(`${text} could mean ${readings}; type one of those`, flagOf(name));
  }
}

export class Opener {
  /** What was read, even if no model came of it. */
  read: MainReading | undefined;
  opened: Opened | undefined;
  private readonly messages: Notice[] = [];
  private found: Partial<Reading> = {};
  private readonly origins = new Map<string, string>();

  constructor(
    private readonly shelf: Shelf,
    private readonly setup: Setup,
  ) {}

  /** `search` gets the task before the model is built here, so that both workers build theirs at once. */
  async open(search?: (task: Omit<SearchTask, "start">) => void): Promise<Reading> {
    const { shelf, setup, messages } = this;
    const outlines = new Map<string, SourceOutline>();
    for (const file of setup.files) if (!isCompanion(file)) outlines.set(file.name, await shelf.outline(setup, file));
    try {
      const { read, task } = await this.amend();
      search?.(task);
      this.opened = { ...read, ...(await buildModel(task, this.warn)), instance: task.instance, setup, outlines };
    } catch (error) {
      messages.push(noticeOf(error, this.origins));
    }
    return { ...this.found, outlines, messages };
  }

  private async amend() {
    const { shelf, setup, warn } = this;
    const { texts } = setup;
    const wanted = textOf(texts, "model");
    const problem = Object.fromEntries(PROBLEM_FLAGS.map(({ name }) => [name, texts[name]]));
    const meant = wanted ?? impliedModel({ texts: problem });
    const read = await shelf.main(setup, meant, warn);
    this.read = read;
    const catalogue = await this.catalogue(read.instance, meant);
    this.found = {
      model: wanted ?? read.instance.model,
      own: ownValues(read.instance),
      units: unitsOf(read.instance),
      catalogue,
    };
    refuseAmbiguousNumbers(setup);
    const { instance, environment, origins } = await amendInstance(read.instance, {
      model: wanted,
      texts: problem,
      warn,
      spareColumns: read.spareColumns,
      readTable: (flag) => shelf.table(setup, flag, read.instance, meant, warn),
    });
    for (const [key, origin] of origins) {
      const flag = PROBLEM_FLAGS.find(
        (one) => origin === (takesFile(one) ? textOf(texts, one.name) : flagOf(one.name)),
      );
      if (flag) this.origins.set(key, flag.name);
    }
    this.found = { ...this.found, units: unitsOf(instance) };
    return { read, task: { instance, environment, options: flagValues(SEARCH_FLAGS, texts), origins: this.origins } };
  }

  /** With the columns that only some other flag asks for, so that an edit does not lose them. */
  private async catalogue(instance: Instance, model: string | undefined): Promise<Catalogue | undefined> {
    const flag = PROBLEM_FLAGS.find(({ name }) => name === CATALOGUE_FLAG);
    if (!flag || !this.setup.texts[CATALOGUE_FLAG]) return ownCatalogue(instance);
    const columns = flag.columns?.map((column) => (column.needs ? { ...column, optional: true } : column));
    // Its faults are reported when the model reads it.
    const rows = await this.shelf
      .table(this.setup, { ...flag, columns }, instance, model, () => {})
      .catch(() => undefined);
    return rows && catalogueOf(rows, rows.units);
  }

  private readonly warn = (text: string): void => void this.messages.push(noticeAbout("warning", text));
}
