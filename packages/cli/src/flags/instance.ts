import { type Command, Option } from "commander";
import { collect, positiveNumber, wholeNumber } from "./values.js";

/** A feeder's `objective` for each choice of --objective. */
export const OBJECTIVES = {
  loss: { loss: 1 },
  "voltage-deviation": { loss: 0, voltageDeviation: 1 },
  "load-balance": { loss: 0, loadBalance: 1 },
};

export interface PluginFlags {
  readonly plugin?: readonly string[];
}

export interface ReadFlags extends PluginFlags {
  readonly format?: string;
  readonly cost?: string;
  readonly nodeId?: string;
  readonly sheet?: string;
  readonly decimal?: "point" | "comma";
  readonly encoding?: string;
  readonly directed?: boolean;
  readonly quiet?: boolean;
}

export interface InstanceFlags extends ReadFlags {
  readonly model?: string;
  readonly hops?: number;
  readonly root?: readonly string[];
  readonly commodities?: string;
  readonly maxDegree?: number;
  readonly diameter?: number;
  readonly terminal?: readonly string[];
  readonly range?: number;
  readonly traffic?: number;
  readonly battery?: number;
  readonly objective?: keyof typeof OBJECTIVES;
  readonly maxSwitching?: number;
}

export function addPluginFlag(command: Command): Command {
  return command.option("--plugin <module>", "load a plugin from a file or a package; may be repeated", collect);
}

export function addReadFlags(command: Command): Command {
  return addPluginFlag(
    command
      .optionsGroup("Input:")
      .option("--format <name>", "the file's format, in place of the one detected")
      .option("--cost <name>", "the column or attribute that holds the costs, or `unit` or `distance`")
      .option("--directed", "take the edges as arcs")
      .option("--node-id <name>", "the column or attribute that names the nodes")
      .option("--sheet <name>", "the sheet of a workbook")
      .addOption(new Option("--decimal <mark>", "the decimal mark, where it is ambiguous").choices(["point", "comma"]))
      .option("--encoding <name>", "the text's encoding, such as windows-1250, where it is not Unicode"),
  );
}

/** The flags that choose how a file is read, and those that add to what it says. */
export function addInstanceFlags(command: Command): Command {
  return addReadFlags(command)
    .optionsGroup("Problem, in place of what the file says:")
    .option("--model <name>", "hop, radial, steiner, sensor, quadratic, or a plugin's")
    .option("--hops <count>", "the most edges on a route", wholeNumber(1))
    .option("--root <id>", "the root, or a sensor field's sink; may be repeated", collect)
    .option("--commodities <file>", "the pairs of nodes that need a short route")
    .option("--max-degree <count>", "the most edges at a node", wholeNumber(1))
    .option("--diameter <count>", "the most hops between any two nodes", wholeNumber(1))
    .option("--terminal <id>", "steiner: a node that the tree must contain; may be repeated", collect)
    .option("--range <metres>", "sensor: the longest link", positiveNumber)
    .option("--traffic <bits>", "sensor: what each sensor sends in a round", positiveNumber)
    .option("--battery <joules>", "sensor: each sensor's energy", positiveNumber)
    .addOption(new Option("--objective <name>", "radial: what to minimise").choices(Object.keys(OBJECTIVES)))
    .option("--max-switching <count>", "radial: the most branches that may change state", wholeNumber(0));
}
