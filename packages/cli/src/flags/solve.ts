import type { ModelDeclaration, SolveOptions } from "@tree-admm/core";
import { type Command, Option } from "commander";
import { addDistributedFlags, type DistributedFlags } from "./distributed.js";
import { addInstanceFlags, type InstanceFlags } from "./instance.js";
import { addOutputFlags, type OutputFlags } from "./output.js";
import { numberFrom, positiveNumber, wholeNumber } from "./values.js";

export interface SolveFlags
  extends InstanceFlags,
    OutputFlags,
    DistributedFlags,
    Omit<SolveOptions, "start" | "backend" | "trace"> {
  readonly start?: string;
  readonly backend?: string;
  readonly writeBack?: string;
  readonly trace?: string;
  readonly verbose?: boolean;
}

export function addSolveFlags(command: Command, models: readonly ModelDeclaration[]): Command {
  const choices = models.flatMap(({ name, options: { formulations = [] } = {} }) =>
    formulations.length > 1 ? `${name}: ${formulations.join(", ")}` : [],
  );
  addInstanceFlags(command, models, true)
    .optionsGroup("Effort:")
    .option("-t, --time-limit <seconds>", "search until then, counted from the start of the process", numberFrom(0))
    .option("--max-iterations <count>", "the most ADMM iterations over all restarts", wholeNumber(0))
    .option("--restarts <count>", "how many times to start the ADMM", wholeNumber(1))
    .option("--gap <share>", "stop this close to the bound; 0.01 is 1%", numberFrom(0))
    .option("--no-stop-at-bound", "go on although the tree has met the bound, to watch the iteration")
    .option("--seed <number>", "without a time limit, one seed gives one result (default: 1)", wholeNumber(0))
    .option("--exact", "go on until optimality is proven")
    .option("--start <result>", "start from a saved result, or from `ones` or `random`")
    .optionsGroup("Method:")
    .option("--formulation <name>", ["one of the model's splittings", ...choices].join("; "))
    .option("--backend <name>", "the QP solver: auto (default), native, highs, glpk, scs, or a plugin's")
    .option("--rho <number>", "the penalty, in the objective's unit", positiveNumber)
    .addOption(new Option("--penalty <rule>", "how the penalty changes").choices(["fixed", "growing", "balancing"]))
    .option("--tolerance <number>", "a restart ends at this residual (default: 0.0001)", numberFrom(0))
    .option("--no-polish", "no local search, except in approximate projections and among hop agents")
    .addOption(new Option("--preset <name>", "the method as published").choices(["paper"]));
  addDistributedFlags(command.optionsGroup("Agents and threads:"));
  return addOutputFlags(command)
    .option("--write-back <file>", "save a copy of the input with the new switch states")
    .option("--trace <file>", "save each iterate's objective, residuals and norms as CSV")
    .addOption(new Option("-v, --verbose", "log the search line by line").conflicts("quiet"));
}
