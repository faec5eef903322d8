// Reads the user's files as the command would, and keeps what it has read until the files or their options change.
import { type Flag, InputError, type Instance, type TableRows, type Warn } from "@tree-admm/core";
import {
  companionNames,
  createSource,
  inspectSource,
  type MapSource,
  readFlagTable,
  readInstance,
  type SourceOutline,
} from "@tree-admm/formats";
import { parseColumns } from "@tree-admm/formats/flags";
import { flagOf, parseFlagValue } from "@tree-admm/models/catalog";
import {
  fileOf,
  READER_FLAGS,
  type Setup,
  type Texts,
  takesFile,
  textOf,
  type UserFile,
  valuesOf,
} from "../problem/setup.js";

export type MainReading = Awaited<ReturnType<typeof readInstance>> & { readonly source: MapSource };

/** The reader will say what is wrong with a file of which nothing can be told. */
const UNKNOWN: SourceOutline = { format: "", parts: [{ name: "", kind: "graph", columns: [] }] };

export function flagValues(flags: readonly Flag[], texts: Texts): Record<string, unknown> {
  const entries = flags.flatMap((flag): [string, unknown][] => {
    const given = texts[flag.name];
    if (given === undefined) return [];
    if (given === true) return [[flag.name, true]];
    const values = given.map((text) => parseFlagValue(flag, text));
    return [[flag.name, flag.repeatable ? values : values[0]]];
  });
  return Object.fromEntries(entries);
}

function companionsOf({ files }: Setup, file: UserFile): [ending: string, file: UserFile][] {
  return Object.entries(companionNames(file.name)).flatMap(([ending, names]) => {
    const found = files.find(({ name }) => names.includes(name));
    return found ? [[ending, found]] : [];
  });
}

/** Changes whenever the file's decoded content may. */
const versionOf = (setup: Setup, file: UserFile | undefined): unknown =>
  file && [file.id, companionsOf(setup, file).map(([, { id }]) => id), setup.texts.encoding];

async function decode(setup: Setup, file: UserFile, warn: Warn): Promise<MapSource> {
  const source = await createSource(file.name, file.bytes, { encoding: textOf(setup.texts, "encoding"), warn });
  const companions = companionsOf(setup, file).map(([ending, { bytes }]) => [ending, bytes]);
  return { ...source, companions: Object.fromEntries(companions) };
}

function columnsOf({ texts }: Setup): Record<string, string> | undefined {
  const text = textOf(texts, "columns");
  return text === undefined ? undefined : parseColumns(text);
}

/** Has the warnings and errors of `work` name the file and its flag, unless they name a flag already. */
async function inRole<Value>(
  setup: Setup,
  role: string,
  warn: Warn,
  work: (source: MapSource, warn: Warn) => Promise<Value>,
) {
  const file = fileOf(setup, role);
  if (!file) throw new InputError("add a file for this, or choose one of yours", flagOf(role));
  const place = role === "main" ? file.name : `${flagOf(role)} ${file.name}`;
  const own: Warn = (text) => warn(/^--[a-z-]+ [^:]*\.\w+: /.test(text) ? text : `${place}: ${text}`);
  try {
    return await work(await decode(setup, file, own), own);
  } catch (error) {
    throw error instanceof InputError && !error.place?.startsWith("--") ? new InputError(error.message, place) : error;
  }
}

export class Shelf {
  private readonly kept = new Map<string, { key: string; warnings: string[]; value: Promise<unknown> }>();

  outline(setup: Setup, file: UserFile): Promise<SourceOutline> {
    const format = file === fileOf(setup, "main") ? textOf(setup.texts, "format") : undefined;
    const options = { format, encoding: textOf(setup.texts, "encoding") };
    const inspect = async (warn: Warn) => inspectSource(await decode(setup, file, warn), options);
    return this.keep(`outline ${file.name}`, [versionOf(setup, file), format], () => {}, inspect).catch(() => UNKNOWN);
  }

  /** The main file with the layers that go with it. `model` is the one that the user means. */
  main(setup: Setup, model: string | undefined, warn: Warn): Promise<MainReading> {
    const { texts } = setup;
    const sides = READER_FLAGS.filter((flag) => takesFile(flag) && texts[flag.name]).map(({ name }) => name);
    // Sites are attached to the lines that reach a root.
    const roots = texts.sites && texts.root && valuesOf(texts, "root");
    const versions = ["main", ...sides].map((role) => versionOf(setup, fileOf(setup, role)));
    const key = [versions, READER_FLAGS.map(({ name }) => texts[name]), model, roots];
    return this.keep("main", key, warn, (record) =>
      inRole(setup, "main", record, async (source, own) => {
        const options = flagValues(READER_FLAGS, texts);
        for (const role of sides) {
          const isMain = fileOf(setup, role) === fileOf(setup, "main");
          options[role] = isMain ? source : await inRole(setup, role, record, async (side) => side);
        }
        const read = await readInstance(source, { ...options, columns: columnsOf(setup), model, roots, warn: own });
        return { ...read, source };
      }),
    );
  }

  /** The rows of the file that the flag names. */
  table(setup: Setup, flag: Flag, instance: Instance, model: string | undefined, warn: Warn): Promise<TableRows> {
    const key = [versionOf(setup, fileOf(setup, flag.name)), this.kept.get("main")?.key];
    const decimal = textOf(setup.texts, "decimal") as "point" | "comma" | undefined;
    return this.keep(`table ${flag.name} ${JSON.stringify(flag.columns)}`, key, warn, (record) =>
      inRole(setup, flag.name, record, (source, own) =>
        readFlagTable(source, flag, { instance, model, columns: columnsOf(setup), decimal, warn: own }),
      ),
    );
  }

  /** Each slot holds the outcome of its last key, and gives that outcome's warnings again. */
  private async keep<Value>(
    slot: string,
    parts: unknown,
    warn: Warn,
    work: (warn: Warn) => Promise<Value>,
  ): Promise<Value> {
    const key = JSON.stringify(parts);
    let entry = this.kept.get(slot);
    if (entry?.key !== key) {
      const warnings: string[] = [];
      entry = { key, warnings, value: work((text) => void warnings.push(text)) };
      this.kept.set(slot, entry);
    }
    try {
      return (await entry.value) as Value;
    } finally {
      for (const text of entry.warnings) warn(text);
    }
  }
}
