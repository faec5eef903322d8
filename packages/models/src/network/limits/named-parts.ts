import { InfeasibleError, InputError } from "@tree-admm/core";
import * as z from "zod/mini";
import type { Limit } from "./contract.js";

/** Each by its name, beside its options. */
export const partsSchema = z.optional(z.array(z.looseObject({ name: z.string().check(z.minLength(1)) })));

export function findPlugin<Plugin extends { readonly name: string }>(
  known: readonly Plugin[],
  name: string,
  kind: string,
): Plugin {
  const plugin = known.find((candidate) => candidate.name === name);
  if (plugin) return plugin;
  const names = [...new Set(known.map((candidate) => candidate.name))].join(", ");
  const advice = names === "" ? "load the plugin that has it" : `there are ${names}`;
  throw new InputError(`unknown ${kind} ${JSON.stringify(name)}; ${advice}`, "name");
}

/** Prepares the entries of one key. A fault gets its entry's place, and a part that admits no tree becomes a limit that none keeps. */
export function prepareParts(
  key: string,
  entries: z.infer<typeof partsSchema>,
  prepare: (name: string, options: Record<string, unknown>, place: string) => Limit | readonly Limit[],
): Limit[] {
  return (entries ?? []).flatMap(({ name, ...options }, i) => {
    const place = `${key}[${i}]`;
    try {
      return [prepare(name, options, place)].flat().map((limit) => ({ ...limit, name }));
    } catch (error) {
      if (error instanceof InputError)
        throw new InputError(error.problem, error.place ? `${place}.${error.place}` : place);
      if (!(error instanceof InfeasibleError)) throw error;
      return { ...unkeepable(`${name} admits no tree: ${error.message}`), name };
    }
  });
}

const unkeepable = (reason: string): Limit => ({
  onlyLimits: true,
  evaluate: () => ({ objective: 0, violation: 1 }),
  explain: () => [reason],
  refute() {
    throw new InfeasibleError(reason);
  },
});
