// Turns the flags that models and generators declare into the command's options.
import type { Flag, GeneratorFlag, ModelDeclaration, ModelFlag } from "@tree-admm/core";
import { flagOf, parseFlagValue } from "@tree-admm/models/catalog";
import { type Command, Option } from "commander";
import { UsageError } from "../exit.js";
import { collect } from "./values.js";

const PLACEHOLDERS: Record<string, string> = {
  integer: "count",
  text: "name",
  node: "id",
  pairs: "file",
  table: "file",
};

function spelling({ name, type, placeholder = PLACEHOLDERS[type] ?? type }: Flag): string {
  return type === "switch" ? flagOf(name) : `${flagOf(name)} <${placeholder}>`;
}

/** One line for a flag that several models may take, each in its own sense. */
function describe(uses: readonly (readonly [model: string, flag: ModelFlag])[]): string {
  const meaningOf = ({ description, choices }: Flag) =>
    choices ? `${description} (${choices.join(", ")})` : description;
  const senses = [...new Set(uses.map(([, flag]) => meaningOf(flag)))].map((meaning) => {
    const models = uses.filter(([, flag]) => meaningOf(flag) === meaning).map(([model]) => model);
    return `${models.join(", ")}: ${meaning}`;
  });
  return [...senses, ...(uses.some(([, flag]) => flag.repeatable) ? ["may be repeated"] : [])].join("; ");
}

/** Their values stay text until the file has told which model is to read them. */
export function addModelFlags(
  command: Command,
  models: readonly ModelDeclaration[],
  withEnvironment: boolean,
): Command {
  const all = models.flatMap(({ name, flags = [] }) => flags.map((flag) => [name, flag] as const));
  for (const name of new Set(all.map(([, flag]) => flag.name))) {
    const uses = all.filter(([, flag]) => flag.name === name);
    const [, flag] = uses[0];
    if (uses.some(([, { type }]) => (type === "switch") !== (flag.type === "switch"))) {
      throw new UsageError(`--plugin: ${flagOf(name)} takes a value in one model and none in another`);
    }
    if (flag.environment && !withEnvironment) continue;
    const option = new Option(spelling(flag), describe(uses));
    // Commander would take --no-crossings for the negation of --crossings.
    option.negate = false;
    command.addOption(flag.type === "switch" ? option : option.argParser(collect));
  }
  return command;
}

export const flagsOf = (models: readonly ModelDeclaration[]): ModelFlag[] => models.flatMap(({ flags = [] }) => flags);

/** A flag whose value is parsed at once: a reader's or a generator's. */
export function addPlainFlag(command: Command, flag: GeneratorFlag): void {
  const help = flag.repeatable ? `${flag.description}; may be repeated` : flag.description;
  const option = new Option([flag.alias ?? [], spelling(flag)].flat().join(", "), help);
  // Commander would take --no-edge for the negation of --edge.
  option.negate = false;
  if (flag.choices) option.choices(flag.choices);
  else if (flag.repeatable) option.argParser(collect);
  else if (flag.type !== "switch") option.argParser((text) => parseFlagValue(flag, text));
  command.addOption(flag.default === undefined ? option : option.default(flag.default));
}
