import { type Flag, InputError, type Plugin } from "@tree-admm/core";

type FieldTypes = Readonly<Record<string, "string" | "boolean" | "number" | "function">>;

const NAMED: FieldTypes = { name: "string", description: "string" };
const SHAPES = {
  projections: { ...NAMED, exact: "boolean", prepare: "function" },
  terms: { ...NAMED, prepare: "function" },
  backends: { ...NAMED, load: "function" },
  models: { ...NAMED, create: "function" },
  formats: { ...NAMED, detect: "function", read: "function" },
  agents: { ...NAMED, prepare: "function", localize: "function", assemble: "function" },
} satisfies Record<string, FieldTypes>;

export const KINDS = Object.keys(SHAPES) as (keyof typeof SHAPES)[];

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** Throws unless `value`, which messages call `label`, has these members. */
export function checkMembers(value: unknown, shape: FieldTypes, label: string, place: string): void {
  if (!isObject(value)) throw new InputError(`${label} must be an object`, place);
  for (const [key, type] of Object.entries(shape)) {
    if (typeof value[key] !== type) throw new InputError(`${label}.${key} must be a ${type}`, place);
  }
}

const FLAG_TYPES: readonly Flag["type"][] = ["switch", "integer", "number", "text", "node", "edge", "pairs", "table"];

function checkFlags(flags: unknown, label: string, place: string): void {
  if (!Array.isArray(flags)) throw new InputError(`${label} must be a list`, place);
  flags.forEach((flag, i) => {
    checkMembers(flag, NAMED, `${label}[${i}]`, place);
    if (!/^(?!no[A-Z])[a-z][a-zA-Z\d]*$/.test(flag.name)) {
      throw new InputError(`${label}[${i}].name must be in camel case, such as maxDegree, and not a negation`, place);
    }
    if (!FLAG_TYPES.includes(flag.type))
      throw new InputError(`${label}[${i}].type must be one of ${FLAG_TYPES.join(", ")}`, place);
  });
}

/** A module's default export as a plugin. */
export function checkShape(exported: unknown, place: string): Plugin {
  const expected = `an object with one or more of the lists ${KINDS.join(", ")}`;
  if (!isObject(exported) || Object.keys(exported).length === 0) {
    throw new InputError(`its default export must be ${expected}`, place);
  }
  for (const [key, entries] of Object.entries(exported)) {
    const kind = KINDS.find((known) => known === key);
    if (!kind)
      throw new InputError(`its default export has the key ${JSON.stringify(key)}, but must be ${expected}`, place);
    if (!Array.isArray(entries)) throw new InputError(`${kind} must be a list`, place);
    entries.forEach((entry, i) => {
      checkMembers(entry, SHAPES[kind], `${kind}[${i}]`, place);
      if (kind === "models" && entry.flags !== undefined) checkFlags(entry.flags, `${kind}[${i}].flags`, place);
    });
  }
  return exported;
}
