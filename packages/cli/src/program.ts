import type { ModelDeclaration } from "@tree-admm/core";
import { builtInModels } from "@tree-admm/models/catalog";
import { Command } from "commander";
import manifest from "../package.json" with { type: "json" };
import { addContingencyFlags } from "./flags/contingencies.js";
import { addPlainFlag } from "./flags/declared.js";
import { addAgentFlags, addSplitFlags } from "./flags/distributed.js";
import { addExportFlags } from "./flags/export.js";
import { addInstanceFlags, addPluginFlag } from "./flags/instance.js";
import { refuseRepeatedFlags } from "./flags/once.js";
import { addOutputFlags } from "./flags/output.js";
import { addProjectFlags } from "./flags/project.js";
import { addSolveFlags } from "./flags/solve.js";
import { wholeNumber } from "./flags/values.js";
import { printError } from "./output/terminal.js";

const FILE = "an instance in any format that `tree-admm plugins` lists, or - for standard input";
const EPILOGUE = `
Examples:
  tree-admm solve links.csv --root depot --hops 3
  tree-admm solve feeder.m --write-back switched.m --report feeder.html
  tree-admm generate random --nodes 50 | tree-admm solve - --time-limit 2

Exit codes:
  0 feasible   1 internal error   2 bad usage or input
  3 proven infeasible   4 nothing feasible found   130 interrupted`;

/** The commands and their flags. Each action loads its own code, so that start-up stays short. */
export function createProgram(models: readonly ModelDeclaration[] = builtInModels): Command {
  const program = new Command("tree-admm")
    .description("Find the best tree-shaped network under constraints.")
    .version(manifest.version)
    .addHelpText("after", EPILOGUE)
    .configureOutput({
      outputError: (text) =>
        printError(
          text
            .replace(/^error: /, "")
            .trim()
            .replaceAll("\n", " "),
        ),
    })
    .exitOverride();
  const onFile = (name: string, description: string): Command =>
    program.command(name).description(description).argument("<file>", FILE);

  addSolveFlags(onFile("solve", "find the best tree"), models).action(async (file, flags) =>
    (await import("./commands/solve.js")).solve(file, flags),
  );

  const check = onFile("check", "evaluate a saved result, or the file's present switches");
  check.argument("[result]", "a result saved by --out or --json");
  addOutputFlags(addInstanceFlags(check, models, true)).action(async (file, saved, flags) =>
    (await import("./commands/check.js")).check(file, saved, flags),
  );

  addContingencyFlags(
    onFile("contingencies", "restore the load after each single fault or outage in turn"),
    models,
  ).action(async (file, flags) => (await import("./commands/contingencies.js")).contingencies(file, flags));

  addProjectFlags(onFile("project", "run one projection, with the costs as weights")).action(async (file, flags) =>
    (await import("./commands/project.js")).project(file, flags),
  );

  const generate = program.command("generate").description("make a seeded instance").helpCommand(false);
  for (const kind of models.flatMap(({ generators = [] }) => generators)) {
    const command = generate.command(kind.name).description(kind.description);
    for (const flag of kind.flags) addPlainFlag(command, flag);
    addPluginFlag(command)
      .option("--seed <number>", "one seed gives one instance", wholeNumber(0), 1)
      .option("-o, --out <file>", "write to this file in place of standard output")
      .action(async (flags) => (await import("./commands/generate.js")).generate(kind, flags));
  }

  addExportFlags(onFile("export", "write the instance as JSON, or its model as LP or MPS"), models).action(
    async (file, flags) => (await import("./commands/export.js")).exportInstance(file, flags),
  );

  const agent = program
    .command("agent")
    .description("run agents or restarts on this host, for solves over NATS")
    .argument("[shares...]", "files or folders from `split`: run just these agents, and keep their data here");
  addAgentFlags(agent).action(async (files, flags) => (await import("./commands/agent.js")).agent(files, flags));

  addSplitFlags(onFile("split", "write each agent's share of an instance to a file of its own"), models).action(
    async (file, flags) => (await import("./commands/split.js")).split(file, flags),
  );

  program
    .command("page")
    .description("write a page that solves files in a browser")
    .requiredOption("-o, --out <file>", "the HTML file to write")
    .action(async (flags) => (await import("./commands/page.js")).writePage(flags));

  const plugins = program.command("plugins").description("list the projections, backends, models and formats");
  addPluginFlag(plugins)
    .option("--json", "print the list as JSON")
    .action(async (flags) => (await import("./commands/plugins.js")).listPlugins(flags));
  refuseRepeatedFlags(program);
  return program;
}
