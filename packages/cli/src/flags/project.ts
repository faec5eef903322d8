import type { Command } from "commander";
import { addReadFlags, type ReadFlags } from "./instance.js";
import { addOutputFlags, type OutputFlags } from "./output.js";
import { collect, wholeNumber } from "./values.js";

export interface ProjectFlags extends ReadFlags, OutputFlags {
  readonly onto: string;
  readonly root?: readonly string[];
  readonly hops?: number;
  readonly maxDegree?: number;
  readonly diameter?: number;
  readonly option?: readonly string[];
}

export function addProjectFlags(command: Command): Command {
  command
    .optionsGroup("Projection:")
    .requiredOption("--onto <name>", "spanning-tree, arborescence, or another that `tree-admm plugins` lists")
    .option("--root <id>", "the root; may be repeated", collect)
    .option("--hops <count>", "the most edges on a route", wholeNumber(0))
    .option("--max-degree <count>", "the most edges at a node", wholeNumber(0))
    .option("--diameter <count>", "the most hops between any two nodes", wholeNumber(0))
    .option("--option <key=value>", "any option of the projection, as JSON or plain text; may be repeated", collect);
  return addOutputFlags(addReadFlags(command));
}
