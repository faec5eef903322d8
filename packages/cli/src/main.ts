import { CommanderError } from "commander";
import { ExitCode, UsageError } from "./exit.js";
import { printError } from "./output/terminal.js";
import { createProgram } from "./program.js";

function exitCodeOf(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? ExitCode.feasible : ExitCode.usage;
  // By name, so that --help does not wait for the library.
  if (error instanceof UsageError || (error instanceof Error && /^(Input|Infeasible)Error$/.test(error.name))) {
    printError(error.message);
    return error.name === "InfeasibleError" ? ExitCode.infeasible : ExitCode.usage;
  }
  const trace = error instanceof Error ? (error.stack ?? error.message) : String(error);
  printError(...`internal error: ${trace}`.split("\n"));
  return ExitCode.internal;
}

// A reader that has seen enough, such as `head`, is no failure.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE") return;
  printError(`standard output: ${error.message}`);
  process.exit(ExitCode.usage);
});
process.stderr.on("error", () => {});

try {
  await createProgram().parseAsync();
} catch (error) {
  process.exitCode = exitCodeOf(error);
}

// A solver that was given up may still be running in its thread, and a plugin may have left a timer.
process.stdout.write("", () => process.stderr.write("", () => process.exit()));
