import {
  type DraftInstance,
  type FlagContext,
  InputError,
  type Instance,
  type ModelDeclaration,
  type ModelFlag,
  warnOnce,
} from "@tree-admm/core";
import { builtInModels } from "./built-in.js";
import { flagOf, parseFlagValue } from "./flag-value.js";

export interface FlagInput extends Partial<FlagContext> {
  /** In place of the instance's own. */
  readonly model?: string;
  /** What the user typed for each flag, by name: every value given, or true for a switch. */
  readonly texts: Readonly<Record<string, readonly string[] | true | undefined>>;
  /** By default the built-in ones. */
  readonly models?: readonly ModelDeclaration[];
  /** The rows of the file that a flag of the type `pairs` or `table` names. */
  readTable(flag: ModelFlag, file: string): Promise<unknown>;
}

export interface Amended {
  readonly instance: Instance;
  /** The values of the flags that belong to the `ModelEnvironment`. */
  readonly environment: Readonly<Record<string, unknown>>;
  /** For each key of the instance that a flag set or could set: that flag, or the file that it named. */
  readonly origins: ReadonlyMap<string, string>;
}

/** The flags that a model takes. Without a declaration, those of the built-in models, each name once. */
export function flagsOf(model: ModelDeclaration | undefined): readonly ModelFlag[] {
  const all = builtInModels.flatMap(({ flags = [] }) => flags);
  return model?.flags ?? all.filter((flag, place) => place === all.findIndex(({ name }) => name === flag.name));
}

/** The model that the flags ask for, if one of them is taken by an extension alone. A reader can then serve it. */
export function impliedModel({
  texts,
  models = builtInModels,
}: Pick<FlagInput, "texts" | "models">): string | undefined {
  const given = Object.keys(texts).filter((name) => texts[name]);
  const takers = given.map((name) => models.filter(({ flags }) => flags?.some((flag) => flag.name === name)));
  return takers.find((found) => found.length === 1 && found[0].extends !== undefined)?.[0].name;
}

function chooseModel(held: string, { model: wanted, texts, models = builtInModels }: FlagInput) {
  const named = (name: string) => models.find((model) => model.name === name);
  const takes = (model: ModelDeclaration | undefined, name: string) =>
    flagsOf(model).some((flag) => flag.name === name);
  const strayOf = (model?: ModelDeclaration) => Object.keys(texts).find((name) => texts[name] && !takes(model, name));
  const model = named(wanted ?? held);
  const shapes = [model?.shape, named(held)?.shape ?? "graph"];
  if (shapes[0] !== undefined && shapes[0] !== shapes[1]) {
    throw new InputError(`the file holds a ${held} instance, which lacks what that model needs`, `--model ${wanted}`);
  }
  const stray = strayOf(model);
  if (stray === undefined) return model;
  const extension = wanted === undefined && models.find((other) => other.extends === held && !strayOf(other));
  if (extension) return extension;
  const takers = models.filter((other) => other.flags && takes(other, stray)).map(({ name }) => name);
  const problem = `does not apply to the ${wanted ?? held} model; it is for --model ${takers.join(" or ")}`;
  throw new InputError(problem, flagOf(stray));
}

async function readValue(flag: ModelFlag, texts: readonly string[], input: FlagInput): Promise<unknown> {
  if (!flag.repeatable && new Set(texts).size > 1) {
    throw new InputError("is given twice, with different values", flagOf(flag.name));
  }
  const columns = flag.columns?.filter(({ needs }) => needs === undefined || input.texts[needs]);
  const asked = columns?.length === flag.columns?.length ? flag : { ...flag, columns };
  const values = (flag.repeatable ? texts : texts.slice(0, 1)).map((text) =>
    namesFile(flag) ? input.readTable(asked, text) : parseFlagValue(flag, text),
  );
  return flag.repeatable ? Promise.all(values) : values[0];
}

const namesFile = ({ type }: ModelFlag): boolean => type === "pairs" || type === "table";

/** The instance with the flags' values in place of its own, as its model declares them. */
export async function amendInstance(read: Instance, input: FlagInput): Promise<Amended> {
  const model = chooseModel(read.model, input);
  const instance: DraftInstance = { ...read, model: input.model ?? read.model };
  const { warn = warnOnce, spareColumns = [] } = input;
  const context = { warn, spareColumns };
  const values: Record<string, unknown> = {};
  const environment: Record<string, unknown> = {};
  const origins = new Map<string, string>();
  for (const flag of flagsOf(model)) {
    const { name, key = name } = flag;
    const texts = input.texts[name];
    if (texts === undefined) {
      if (instance[key] === undefined && !namesFile(flag)) origins.set(key, flagOf(name));
      continue;
    }
    const before = { ...instance };
    values[name] = texts === true || (await readValue(flag, texts, input));
    if (flag.environment) environment[name] = values[name];
    else if (flag.apply) flag.apply(instance, values[name], values, context);
    else instance[key] = values[name];
    const origin = texts !== true && namesFile(flag) ? texts.join(", ") : flagOf(name);
    for (const changed in instance)
      if (changed === key || instance[changed] !== before[changed]) origins.set(changed, origin);
  }
  // Only now, so that the flags can tell an instance that they turned into an extension's.
  instance.model = model?.name ?? instance.model;
  model?.checkFlags?.(instance, values, context);
  return { instance, environment, origins };
}
