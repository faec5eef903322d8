// All that the user has said: the page's counterpart of a command line.
import type { Flag, ModelFlag } from "@tree-admm/core";
import { mapFlags, readFlags } from "@tree-admm/formats/flags";
import { builtInModels, flagOf } from "@tree-admm/models/catalog";
import type { JobName } from "./jobs.js";

export interface UserFile {
  /** Changes with the content, so that what was read from it can be kept. */
  readonly id: string;
  readonly name: string;
  readonly bytes: Uint8Array;
}

/** By the flag's name: its values as text, or true for a switch. A flag that takes a file has the file's name. */
export type Texts = Readonly<Record<string, readonly string[] | true | undefined>>;

export interface Setup {
  readonly job: JobName;
  /** No two have the same name. */
  readonly files: readonly UserFile[];
  readonly texts: Texts;
}

/** The command takes this file as its argument, and the page treats it as one more flag. */
export const MAIN_FLAG: Flag = { name: "main", type: "text", placeholder: "file", description: "the network" };

export const MODEL_FLAG: Flag = {
  name: "model",
  type: "text",
  choices: builtInModels.map(({ name }) => name),
  description: "the kind of problem",
};

export const SEARCH_FLAGS: readonly Flag[] = [
  { name: "timeLimit", type: "number", least: 0, placeholder: "seconds", description: "keep improving for this long" },
  { name: "seed", type: "integer", least: 0, description: "another seed makes other random choices" },
];

export const READER_FLAGS: readonly Flag[] = [...readFlags, ...mapFlags];
export const PROBLEM_FLAGS: readonly ModelFlag[] = builtInModels.flatMap(({ flags = [] }) => flags);
export const ALL_FLAGS: readonly Flag[] = [MAIN_FLAG, MODEL_FLAG, ...READER_FLAGS, ...PROBLEM_FLAGS, ...SEARCH_FLAGS];

export const takesFile = ({ type, placeholder }: Flag): boolean =>
  type === "pairs" || type === "table" || placeholder === "file";

export function valuesOf(texts: Texts, name: string): readonly string[] {
  const given = texts[name];
  return given === true ? [] : (given ?? []);
}

export const textOf = (texts: Texts, name: string): string | undefined => valuesOf(texts, name)[0];

export const fileOf = ({ files, texts }: Setup, role: string): UserFile | undefined =>
  files.find(({ name }) => name === textOf(texts, role));

export const createFile = (name: string, bytes: Uint8Array): UserFile => ({
  id: crypto.getRandomValues(new Uint32Array(3)).join("-"),
  name,
  bytes,
});

/** The files, in which each of the new ones replaces the one of its name. */
export const withFiles = (files: readonly UserFile[], added: readonly UserFile[]): UserFile[] => [
  ...new Map([...files, ...added].map((file) => [file.name, file])).values(),
];

/** Whether the file only goes with a shapefile or a GeoPackage. */
export const isCompanion = ({ name }: UserFile): boolean =>
  /\.(?:dbf|prj|cpg|shx|sbn|sbx|qix|qpj|qmd|shp\.xml|gpkg-wal|gpkg-shm)$/i.test(name);

/** The flag that picks a layer or a sheet of the file in this role, if there is one. */
export function layerFlagOf(role: string, format?: string): string | undefined {
  if (role === MAIN_FLAG.name) return format === "xlsx" ? "sheet" : "layer";
  return mapFlags.find(({ name }) => name === `${role}Layer`)?.name;
}

/** Takes the file out of its role, with the choice of its layer. */
export const withoutRole = (role: string): Texts =>
  Object.fromEntries(
    [role, layerFlagOf(role) ?? role, layerFlagOf(role, "xlsx") ?? role].map((name) => [name, undefined]),
  );

/** The name of the main file without its ending. */
export const stemOf = ({ texts }: Setup): string => (textOf(texts, "main") ?? "network").replace(/(?<=.)\.\w+$/, "");

/** The words of the command that solves the same problem. */
export function commandOf({ texts }: Setup): string[] {
  const { main: _, ...given } = texts;
  const flags = Object.entries(given).flatMap(([name, values = []]) =>
    values === true ? flagOf(name) : values.flatMap((value) => [flagOf(name), value]),
  );
  return ["tree-admm", "solve", (textOf(texts, "main") ?? "").replace(/^-/, "./-"), ...flags];
}
