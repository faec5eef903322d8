import { type Flag, InputError, type ModelFlag } from "@tree-admm/core";
import { parseFlagValue } from "../catalog/flag-value.js";
import { rowBetween } from "./edge-names.js";

export function countFlag(name: string, least: number, description: string): Flag {
  return { name, type: "integer", least, description };
}

export function shareFlag(name: string, description: string): Flag {
  return { name, type: "number", placeholder: "share", least: 0, most: 1, description };
}

export const hopsFlag = countFlag("hops", 1, "the most edges on a route");
export const maxDegreeFlag = countFlag("maxDegree", 1, "the most edges at a node");

/** A flag that is the default for the entries of a list would do nothing where each has a value of its own. */
export function refuseIdleDefault(name: string, entries: unknown, noun: string): void {
  if (!Array.isArray(entries) || entries.length === 0 || entries.some((entry) => entry?.[name] === undefined)) return;
  throw new InputError(`would have no effect, as every ${noun} has a value of its own`, `--${name}`);
}

/** An instance's key as a list to add to; a lone value is its only entry. */
export const listOf = (value: unknown = []): unknown[] => (Array.isArray(value) ? value : [value]);

/** The flag wins over the instance, so a row that it fixes one way leaves the list of the other. */
const fixedEdges = (name: string, key: string, other: string, description: string, action: string): ModelFlag => ({
  name,
  key,
  type: "edge",
  placeholder: "edge",
  repeatable: true,
  description,
  action,
  apply(instance, texts: string[], earlier) {
    const rows = texts.map((text) =>
      /^[+-]?[\d.]+(?:e\+?\d+)?$/i.test(text)
        ? parseFlagValue({ name, type: "integer", least: 1 }, text)
        : rowBetween(listOf(instance.edges) as object[], text, instance.directed === true, `--${name}`),
    );
    instance[key] = [...listOf(instance[key]), ...rows];
    if (instance[other] === undefined || earlier.force !== undefined) return;
    instance[other] = listOf(instance[other]).filter((row) => !rows.includes(row as number));
  },
});

export const fixedEdgeFlags = [
  fixedEdges("force", "forced", "forbidden", "an edge that the tree must have, by its row or as FROM-TO", "Force it"),
  fixedEdges(
    "forbid",
    "forbidden",
    "forced",
    "an edge that the tree must not have, by its row or as FROM-TO",
    "Forbid it",
  ),
];
