import { InputError } from "@tree-admm/core";
import { listed, quoted } from "../text/messages.js";

/** What people call each column or attribute, the most telling name first. */
const SYNONYMS = {
  from: ["from", "source", "src", "origin", "tail", "start", "node1", "nodea", "vertex1", "u", "i"],
  to: ["to", "target", "dst", "destination", "dest", "head", "end", "sink", "node2", "nodeb", "vertex2", "v", "j"],
  cost: ["cost", "costs", "weight", "length", "distance", "dist", "price", "km", "w", "value"],
  direction: ["directed", "type"],
  hops: ["hops", "hoplimit", "maxhops", "hop", "limit"],
  id: ["id", "node", "name", "label", "sensor", "site", "city", "location", "vertex", "point"],
  x: ["x", "easting"],
  y: ["y", "northing"],
  longitude: ["longitude", "lon", "lng", "long"],
  latitude: ["latitude", "lat"],
  traffic: ["traffic"],
  battery: ["battery", "energy"],
  sink: ["sink", "issink"],
  role: ["role", "type", "kind"],
} as const;

export type Role = keyof typeof SYNONYMS;

const AFFIXES = /^(?:node|vertex|edge|link|pos)|(?:node|vertex)?(?:id|coord|coordinate)?$/g;

/** The words of a name in small letters, without a unit in brackets. */
function wordsOf(name: string): string[] {
  const spaced = name
    .slice(0, 100)
    .normalize("NFKC")
    .replace(/[([].*/s, "")
    .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2");
  return spaced.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
}

export interface Match {
  readonly index: number;
  /** The synonym's place in its list. */
  readonly synonym: number;
  /** 0 for the synonym itself, 1 for one as in "source_id", 2 for one word of several. */
  readonly looseness: number;
}

/** The names that can play the role, the closest first. */
export function matchNames(names: readonly string[], role: Role): Match[] {
  const synonyms: readonly string[] = SYNONYMS[role];
  const matches = names.flatMap((name, index): Match[] => {
    const words = wordsOf(name);
    const joined = words.join("");
    const forms = [joined, joined.replace(AFFIXES, ""), words[0], words[words.length - 1]];
    const form = forms.findIndex((text, i) => synonyms.includes(text) && (i < 2 || words.length <= 3));
    return form < 0 ? [] : [{ index, synonym: synonyms.indexOf(forms[form]), looseness: Math.min(form, 2) }];
  });
  return matches.sort((a, b) => a.looseness - b.looseness || a.synonym - b.synonym);
}

/** The index of the best match, or −1. Two that are equally good are an error. */
export function bestMatch(
  names: readonly string[],
  [best, next]: readonly Match[],
  role: Role,
  place?: string,
): number {
  if (next && next.looseness === best.looseness && next.synonym === best.synonym) {
    const both = `${quoted(names[best.index])} and ${quoted(names[next.index])}`;
    throw new InputError(`both ${both} could be "${role}"; rename one`, place);
  }
  return best?.index ?? -1;
}

export const isSameName = (a: string, b: string): boolean => a.trim().toLowerCase() === b.trim().toLowerCase();

/** The index of the name that the user gave, in its own letter case if that occurs, or −1. */
export function indexOfName(names: readonly string[], wanted: string): number {
  return names.includes(wanted) ? names.indexOf(wanted) : names.findIndex((name) => isSameName(name, wanted));
}

export function unknownName(what: string, wanted: string, names: readonly string[]): InputError {
  const present = names.filter((name) => name !== "");
  return new InputError(`no ${what} ${quoted(wanted)}; the file has ${present.length > 0 ? listed(present) : "none"}`);
}
