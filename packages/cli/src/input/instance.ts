import { beforeDeadline, findNamed, type OpenJob, openJob } from "@tree-admm/cluster/jobs";
import type { FormatPlugin, Instance, ModelDeclaration, Source } from "@tree-admm/core";
import { type MapFeatures, readFlagTable, readInstance } from "@tree-admm/formats";
import { mapFlags, parseColumns, readFlags } from "@tree-admm/formats/flags";
import { amendInstance, impliedModel } from "@tree-admm/models/catalog";
import { flagsOf } from "../flags/declared.js";
import { FILE_OPTIONS, type InstanceFlags } from "../flags/instance.js";
import { warnUnless } from "../output/terminal.js";
import { formatsOf, loadRegistry } from "../plugins.js";
import { inFile, type Origins } from "./blame.js";
import { readSource, warningsAbout } from "./source.js";

export interface Loaded {
  readonly file: string;
  /** An instance that was put together from agents' shares has neither of these two. */
  readonly source?: Source;
  readonly format?: FormatPlugin;
  /** Those of a map file, whose properties a plan gives back. */
  readonly features?: MapFeatures;
  /** Its model has yet to validate it. */
  readonly instance: Instance;
  /** For `inFile`. */
  readonly origins: Origins;
  /** The nodes' columns of numbers that were not read. */
  readonly spareColumns?: readonly string[];
}

const columnsOf = ({ columns }: InstanceFlags) => (columns === undefined ? undefined : parseColumns(columns));

const flagTexts = (flags: InstanceFlags, models: readonly ModelDeclaration[]) =>
  Object.fromEntries(flagsOf(models).map(({ name }) => [name, Reflect.get(flags, name)]));

const wantedModel = (flags: InstanceFlags, models: readonly ModelDeclaration[]) =>
  flags.model ?? impliedModel({ models, texts: flagTexts(flags, models) });

/** Reads a file in any format. */
export async function readFile(file: string, flags: InstanceFlags, deadline?: number): Promise<Loaded> {
  const registry = await loadRegistry(flags.plugin);
  const { format } = flags;
  const models = registry.declarations();
  const model = wantedModel(flags, models);
  const formats = formatsOf(registry);
  if (format !== undefined) findNamed(formats, format, "format", "--format");
  if (model !== undefined) findNamed(models, model, "model", "--model");
  const source = await beforeDeadline(deadline, () => readSource(file, flags));
  const given = Object.fromEntries([...readFlags, ...mapFlags].map(({ name }) => [name, Reflect.get(flags, name)]));
  for (const name of FILE_OPTIONS) {
    const path = flags[name];
    if (path !== undefined) given[name] = path === file ? source : await readSource(path, flags);
  }
  const roots = flags.sites === undefined ? undefined : Reflect.get(flags, "root");
  const options = { ...given, model, formats, roots, columns: columnsOf(flags), warn: warningsAbout(file, flags) };
  const read = await inFile(file, () => beforeDeadline(deadline, () => readInstance(source, options)));
  return { ...read, file, source, origins: new Map() };
}

/** Reads a file, and adds what the flags say about the problem. */
export async function loadInstance(file: string, flags: InstanceFlags, deadline?: number): Promise<Loaded> {
  const loaded = await readFile(file, flags, deadline);
  const models = (await loadRegistry(flags.plugin)).declarations();
  const { instance, origins } = await inFile(file, () =>
    amendInstance(loaded.instance, {
      model: flags.model,
      models,
      texts: flagTexts(flags, models),
      warn: warningsAbout(file, flags),
      spareColumns: loaded.spareColumns,
      async readTable(flag, table) {
        const options = {
          instance: loaded.instance,
          model: wantedModel(flags, models),
          columns: columnsOf(flags),
          decimal: flags.decimal,
          warn: warningsAbout(table, flags),
        };
        const source = await readSource(table, flags);
        return inFile(table, () => readFlagTable(source, flag, options));
      },
    }),
  );
  return { ...loaded, instance, origins };
}

/** Builds the model, which validates the instance. */
export function openModel({ file, instance, origins }: Loaded, flags: InstanceFlags): Promise<OpenJob> {
  const job = { instance, plugins: flags.plugin ?? [], ignoreLimits: flags.ignoreLimits, options: {} };
  return inFile(file, () => openJob(job, warnUnless(flags.quiet)), origins);
}

/** The instance's file and those that the flags name. */
export async function inputFiles(file: string, flags: InstanceFlags): Promise<string[]> {
  const declared = flagsOf((await loadRegistry(flags.plugin)).declarations());
  const naming = declared.filter(({ type }) => type === "pairs" || type === "table");
  const names = [...FILE_OPTIONS, ...naming.map(({ name }) => name)];
  return [file, ...names.flatMap((name): string[] => Reflect.get(flags, name) ?? [])];
}
