import { InputError } from "@tree-admm/core";
import type { RadialInstance } from "../schema.js";

/** "line 4 (Main Street), switch 7" answers to "line 4", "Main Street", "line 4 (Main Street)" and "switch 7". */
function partsOf(name = ""): string[] {
  return name.split(/, (?=\w+ \d)/).flatMap((part) => [part, ...(/^(.*?) \((.*)\)$/.exec(part)?.slice(1) ?? [])]);
}

/** The branch, counted from 0, that a row, a name, a part of a name or "from-to" stands for, tried in that order. */
export function findBranch({ branches }: RadialInstance, given: number | string, place: string): number {
  const text = String(given).trim();
  const row = /^\d+$/.test(text) ? Number(text) : 0;
  if (row >= 1 && row <= branches.length) return row - 1;
  const rules: ((branch: RadialInstance["branches"][number]) => boolean)[] = [
    ({ name }) => name === text,
    ({ name }) => text !== "" && partsOf(name).includes(text),
    ({ from, to }) => text === `${from}-${to}` || text === `${to}-${from}`,
  ];
  for (const rule of typeof given === "string" ? rules : []) {
    const rows = branches.flatMap((branch, e) => (rule(branch) ? e + 1 : []));
    if (rows.length === 1) return rows[0] - 1;
    if (rows.length === 0) continue;
    const list = rows.slice(0, 10).join(", ") + (rows.length > 10 ? " and more" : "");
    throw new InputError(`${JSON.stringify(text)} fits the branches in rows ${list}; give one row`, place);
  }
  const known = `give a row from 1 to ${branches.length}, a name, or the two buses as FROM-TO`;
  throw new InputError(`there is no branch ${JSON.stringify(given)}; ${known}`, place);
}
