import { InputError } from "@tree-admm/core";
import type { RadialInstance } from "../schema.js";

/** "line 4 (Main Street), switch 7" answers to "line 4", "Main Street", "line 4 (Main Street)" and "switch 7". */
function partsOf(name = ""): string[] {
  return name.split(/, (?=\w+ \d)/).flatMap((part) => [part, ...(/^(.*?) \((.*)\)$/.exec(part)?.slice(1) ?? [])]);
}

type BranchMatcher = (branch: RadialInstance["branches"][number]) => boolean;

const rulesFor = (text: string): BranchMatcher[] => [
  ({ name }) => name === text,
  ({ name, switchgear = [] }) =>
    text !== "" && [name, ...switchgear.map((one) => one.name)].some((whole) => partsOf(whole).includes(text)),
  ({ from, to }) => text === `${from}-${to}` || text === `${to}-${from}`,
];

const firstFew = (items: readonly unknown[]) => items.slice(0, 10).join(", ") + (items.length > 10 ? " and more" : "");

export function isBranchName({ branches }: RadialInstance, text: string): boolean {
  return rulesFor(text).some((rule) => branches.some(rule));
}

/** The branch, counted from 0, that a row, a name, a part of a name or "from-to" stands for, tried in that order. */
export function findBranch({ branches }: RadialInstance, given: number | string, place: string): number {
  const text = String(given).trim();
  const row = /^\d+$/.test(text) ? Number(text) : 0;
  if (row >= 1 && row <= branches.length) return row - 1;
  for (const rule of typeof given === "string" ? rulesFor(text) : []) {
    const rows = branches.flatMap((branch, e) => (rule(branch) ? e + 1 : []));
    if (rows.length === 1) return rows[0] - 1;
    if (rows.length === 0) continue;
    throw new InputError(`${JSON.stringify(text)} fits the branches in rows ${firstFew(rows)}; give one row`, place);
  }
  const known = `give a row from 1 to ${branches.length}, a name, or the two buses as FROM-TO`;
  throw new InputError(`there is no branch ${JSON.stringify(given)}; ${known}`, place);
}

/** The bus, counted from 0, that an id or a name stands for. Either may follow the word "bus". */
export function findBus({ buses }: RadialInstance, text: string, place?: string): number | undefined {
  const bare = text.replace(/^bus\s+/, "");
  for (const [key, wanted] of [
    ["id", text],
    ["id", bare],
    ["name", text],
    ["name", bare],
  ] as const) {
    const found = buses.flatMap((bus, v) => (String(bus[key] ?? "") === wanted && wanted !== "" ? v : []));
    if (found.length === 1) return found[0];
    if (found.length === 0) continue;
    const ids = firstFew(found.map((v) => buses[v].id));
    throw new InputError(`${JSON.stringify(text)} fits the buses ${ids}; give one id`, place);
  }
  return undefined;
}
