import type { Instance, ProjectionOptions } from "@tree-admm/core";
import type { SteinerInstance } from "@tree-admm/models/steiner";
import { UsageError } from "../exit.js";
import type { ProjectFlags } from "../flags/project.js";
import { flagOf } from "../flags/values.js";
import type { Origins } from "./blame.js";

/** The options that have a flag of their own; `--option` sets the others. */
const FLAGGED = ["root", "hops", "maxDegree", "diameter"];

export const flagOfOption = (key: string): string => (FLAGGED.includes(key) ? flagOf(key) : `--option ${key}`);

/** JSON where it is JSON, else text. */
function parseValue(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

export function optionsOfFlags(flags: ProjectFlags): { options: ProjectionOptions; origins: Origins } {
  const { root = [], hops, maxDegree, diameter, option = [] } = flags;
  const options = new Map<string, unknown>();
  const origins = new Map<string, string>();
  const set = (key: string, value: unknown, flag = flagOfOption(key)): void => {
    if (value === undefined) return;
    if (options.has(key)) throw new UsageError(`${flag}: already given by ${origins.get(key)}`);
    options.set(key, value);
    origins.set(key, flag);
  };
  if (root.length > 1) set("roots", root, "--root");
  else set("root", root[0]);
  for (const [key, value] of Object.entries({ hops, maxDegree, diameter })) set(key, value);
  for (const pair of option) {
    const [, key, value] = /^(\w+)=(.*)$/s.exec(pair) ?? [];
    if (key === undefined) throw new UsageError(`--option: expected key=value, not ${JSON.stringify(pair)}`);
    set(key, parseValue(value), `--option ${key}`);
  }
  return { options: Object.fromEntries(options), origins };
}

/** What a valid instance says of the nodes that a projection is about: its root, or its terminals and prizes. */
export function optionsOfInstance(instance: Instance, { onto, root: given }: ProjectFlags): ProjectionOptions {
  const { root } = instance;
  if (onto === "arborescence") return { root };
  if (onto === "depth-bounded-tree") return given ? {} : { root };
  if (onto !== "steiner-tree" || instance.model !== "steiner") return {};
  const { terminals, prizes } = instance as SteinerInstance;
  return { root, terminals, prizes: prizes && Object.fromEntries(prizes.map(({ node, prize }) => [node, prize])) };
}
