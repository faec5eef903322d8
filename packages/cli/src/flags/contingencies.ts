import type { ModelDeclaration } from "@tree-admm/core";
import type { Command } from "commander";
import { addInstanceFlags, type InstanceFlags } from "./instance.js";
import { addQuietFlag, type OutputFlags } from "./output.js";
import { collect, numberFrom, wholeNumber } from "./values.js";

export interface ContingencyFlags extends InstanceFlags, OutputFlags {
  readonly faults?: boolean;
  readonly timeLimit?: number;
  readonly restarts?: number;
  readonly seed?: number;
  readonly threads?: number;
}

export function addContingencyFlags(command: Command, models: readonly ModelDeclaration[]): Command {
  addInstanceFlags(command, models, true)
    .optionsGroup("Study:")
    .option(
      "--faults",
      "isolate each branch at its nearest switches, and restore by an operator's rules, as --fault does",
    )
    .optionsGroup("Effort:")
    .option("-t, --time-limit <seconds>", "end by then, with an even share of the time for each outage", numberFrom(0))
    .option(
      "--restarts <count>",
      "the searches for each outage (default: 1, and 7 more where load is shed)",
      wholeNumber(1),
    )
    .option("--seed <number>", "without a time limit, one seed gives one result (default: 1)", wholeNumber(0))
    .option("--threads <count>", "how many outages to solve at once (default: one for each core)", wholeNumber(1))
    .optionsGroup("Output:")
    .option("--json", "print JSON in place of the table")
    .option("-o, --out <file>", "save the table (.csv) or all details (.json); may be repeated", collect)
    .option("--report <file>", "write a report (.html) or a picture (.svg) that colours the network");
  return addQuietFlag(command);
}
