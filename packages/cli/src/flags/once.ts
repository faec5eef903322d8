import type { Command } from "commander";
import { UsageError } from "../exit.js";
import { collect } from "./values.js";

/** Refuses a second value for a flag that takes one, which would otherwise silently replace the first. */
export function refuseRepeatedFlags(command: Command): void {
  for (const option of command.options.filter(({ required, parseArg }) => required && parseArg !== collect)) {
    const values = new Set<string>();
    command.on(`option:${option.name()}`, (value: string) => {
      if (values.add(value).size > 1) throw new UsageError(`${option.long} is given twice, with different values`);
    });
  }
  command.commands.forEach(refuseRepeatedFlags);
}
