import type { ModelDeclaration, ModelEnvironment } from "@tree-admm/core";
import type { DecodeOptions, ReadInstanceOptions } from "@tree-admm/formats";
import { mapFlags, readFlags } from "@tree-admm/formats/flags";
import type { Command } from "commander";
import { addModelFlags, addPlainFlag } from "./declared.js";
import { collect } from "./values.js";

export interface PluginFlags {
  readonly plugin?: readonly string[];
}

/** The options that are files, which the flags name. */
export const FILE_OPTIONS = ["buses", "sites", "supplies", "border", "obstacles"] as const;
type FileOption = (typeof FILE_OPTIONS)[number];

export interface ReadFlags
  extends PluginFlags,
    Omit<ReadInstanceOptions, "columns" | FileOption>,
    Readonly<Partial<Record<FileOption, string>>>,
    DecodeOptions {
  readonly columns?: string;
  readonly quiet?: boolean;
}

/** The flags that models declare stand beside these. */
export type InstanceFlags = ReadFlags & Pick<ModelEnvironment, "ignoreLimits">;

export function addPluginFlag(command: Command): Command {
  return command.option("--plugin <module>", "load a plugin from a file or a package; may be repeated", collect);
}

export function addReadFlags(command: Command): Command {
  command.optionsGroup("Input:");
  for (const flag of readFlags) addPlainFlag(command, flag);
  addPluginFlag(command).optionsGroup("Maps:");
  for (const flag of mapFlags) addPlainFlag(command, flag);
  return command;
}

/** The flags that choose how a file is read, and those that add to what it says. */
export function addInstanceFlags(
  command: Command,
  models: readonly ModelDeclaration[],
  withEnvironment = false,
): Command {
  addReadFlags(command)
    .optionsGroup("Problem, in place of what the file says:")
    .option("--model <name>", `${models.map(({ name }) => name).join(", ")}, or a plugin's`);
  return addModelFlags(command, models, withEnvironment);
}
