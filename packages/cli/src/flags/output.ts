import type { Command } from "commander";
import { collect } from "./values.js";

export interface OutputFlags {
  readonly json?: boolean;
  readonly out?: readonly string[];
  readonly report?: string;
  readonly quiet?: boolean;
}

export function addQuietFlag(command: Command): Command {
  return command.option("-q, --quiet", "no progress and no warnings");
}

/** The flags of every command that prints a result. */
export function addOutputFlags(command: Command): Command {
  command
    .optionsGroup("Output:")
    .option("--json", "print the result as JSON in place of the summary")
    .option(
      "-o, --out <file>",
      "save the result (.json) or its tree (.csv, .geojson, .gpkg, .graphml, .dot); may be repeated",
      collect,
    )
    .option("--report <file>", "write a report (.html) or a picture of the tree (.svg)");
  return addQuietFlag(command);
}
