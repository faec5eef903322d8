import {
  type Flag,
  type FormatPlugin,
  InputError,
  type Instance,
  type Model,
  type ModelPlugin,
  type SolveOptions,
  type Source,
} from "@tree-admm/core";
import { createSource, readFlagTable, readInstance } from "@tree-admm/formats";
import { parseColumns, readFlags } from "@tree-admm/formats/flags";
import { modelPlugins } from "@tree-admm/models";
import {
  amendInstance,
  builtInModels,
  flagOf,
  impliedModel,
  parseFlagValue,
  usesBackend,
} from "@tree-admm/models/catalog";
import { loadBackend } from "@tree-admm/qp-backends/native";
import { type Notice, type Reading, SEARCH_FLAGS, type Setup, type UserFile } from "../protocol.js";

export interface Opened {
  readonly setup: Setup;
  readonly source: Source;
  readonly format: FormatPlugin;
  readonly instance: Instance;
  readonly plugin: ModelPlugin;
  readonly model: Model;
  readonly options: SolveOptions;
}

const MODEL_FLAGS = builtInModels.flatMap(({ flags = [] }) => flags);

function valuesOf(flags: readonly Flag[], { texts }: Setup): Record<string, unknown> {
  const entries = flags.flatMap((flag): [string, unknown][] => {
    const given = texts[flag.name];
    if (given === undefined) return [];
    if (given === true) return [[flag.name, true]];
    const values = given.map((text) => parseFlagValue(flag, text));
    return [[flag.name, flag.repeatable ? values : values[0]]];
  });
  return Object.fromEntries(entries);
}

function ownValues(instance: Instance): Reading["own"] {
  const entries = MODEL_FLAGS.flatMap(({ name, key = name }) => {
    const values = [instance[key] ?? []].flat();
    return values.length > 0 && values.every((value) => typeof value !== "object") ? [[name, values.map(String)]] : [];
  });
  return Object.fromEntries(entries);
}

/** Reads the file as the command would, and builds its model. */
export class Opener {
  readonly messages: Notice[] = [];
  private found: Omit<Reading, "messages"> = { own: {} };
  private origins: ReadonlyMap<string, string> = new Map();

  constructor(private readonly setup: Setup) {}

  get reading(): Reading {
    return { ...this.found, messages: this.messages };
  }

  /** The error as the user should read it: with the flag at fault, where one supplied the value. */
  describe(error: unknown): Notice {
    if (!(error instanceof InputError)) return { kind: "error", text: `internal error: ${String(error)}` };
    const key = /^\w*/.exec(error.place ?? "")?.[0] ?? "";
    const origin = this.origins.get(key) ?? (SEARCH_FLAGS.some(({ name }) => name === key) ? flagOf(key) : undefined);
    return { kind: "error", text: origin === undefined ? error.message : `${origin}: ${error.problem}` };
  }

  async open(): Promise<Opened> {
    const { setup } = this;
    const { texts, tables } = setup;
    const [wanted] = (texts.model ?? []) as readonly string[];
    const problem = Object.fromEntries(MODEL_FLAGS.map(({ name }) => [name, texts[name]]));
    const meant = wanted ?? impliedModel({ texts: problem });
    const values = valuesOf(readFlags, setup);
    const columns = values.columns === undefined ? undefined : parseColumns(String(values.columns));
    const decimal = values.decimal as "point" | "comma" | undefined;
    const source = await this.decode(setup.file, values);
    const buses = tables.buses && (await this.decode(tables.buses, values));
    const { encoding: _, ...reading } = values;
    const read = await readInstance(source, { ...reading, columns, buses, model: meant, warn: this.warn });
    this.found = { model: wanted ?? read.instance.model, own: ownValues(read.instance) };

    const { instance, environment, origins } = await amendInstance(read.instance, {
      model: wanted,
      texts: problem,
      warn: this.warn,
      spareColumns: read.spareColumns,
      readTable: async (flag, name) => {
        const table = await this.decode(tables[flag.name] as UserFile, values);
        const warn = (text: string): void => this.warn(`${name}: ${text}`);
        return readFlagTable(table, flag, { instance: read.instance, model: meant, columns, decimal, warn }).catch(
          (error: unknown) => {
            throw error instanceof InputError ? new InputError(error.message, `${flagOf(flag.name)} ${name}`) : error;
          },
        );
      },
    });
    this.origins = origins;
    const plugin = Object.values(modelPlugins).find(({ name }) => name === instance.model);
    if (!plugin)
      throw new InputError(`the page has no model ${JSON.stringify(instance.model)}; plugins need the command`);
    const backend = usesBackend(plugin, {}) ? await loadBackend() : undefined;
    const model = plugin.create(instance, { ...environment, backend, warn: this.warn });
    const options = { ...valuesOf(SEARCH_FLAGS, setup), backend };
    return { setup, source, format: read.format, instance, plugin, model, options };
  }

  private readonly warn = (text: string): void => void this.messages.push({ kind: "warning", text });

  private decode({ name, bytes }: UserFile, { encoding }: { encoding?: unknown }): Promise<Source> {
    return createSource(name, bytes, { encoding: encoding as string | undefined, warn: this.warn });
  }
}
