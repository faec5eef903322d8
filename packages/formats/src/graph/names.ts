import { InputError } from "@tree-admm/core";
import type { ReadInstanceOptions } from "../options.js";
import { listed, quoted } from "../text/messages.js";

/** What people call each column or attribute, the most telling name first. */
const SYNONYMS = {
  from: [
    "from",
    "source",
    "src",
    "origin",
    "tail",
    "start",
    "node1",
    "nodea",
    "vertex1",
    "u",
    "i",
    "fbus",
    "sending",
    "von",
    "van",
    "desde",
  ],
  to: [
    "to",
    "target",
    "dst",
    "destination",
    "dest",
    "head",
    "end",
    "sink",
    "node2",
    "nodeb",
    "vertex2",
    "v",
    "j",
    "tbus",
    "receiving",
    "nach",
    "naar",
    "hasta",
  ],
  cost: ["cost", "costs", "weight", "length", "distance", "dist", "price", "km", "w", "value", "kosten", "länge"],
  direction: ["directed", "type"],
  hops: ["hops", "hoplimit", "maxhops", "hop", "limit"],
  id: ["id", "node", "name", "label", "sensor", "site", "city", "location", "vertex", "point"],
  x: ["x", "easting", "rechtswert"],
  y: ["y", "northing", "hochwert"],
  longitude: ["longitude", "lon", "lng", "long", "längengrad", "longitud"],
  latitude: ["latitude", "lat", "breitengrad", "latitud"],
  traffic: ["traffic"],
  battery: ["battery", "energy"],
  sink: ["sink", "issink"],
  role: ["role", "type", "kind"],
  crs: ["crs", "srid", "epsg"],
  load: ["load", "demand"],
  demand: ["demand", "traffic"],
  length: ["length"],
  capacity: ["capacity"],
  factor: ["factor"],
  prize: ["prize", "prizes", "penalty"],
  fixedcost: ["fixedcost"],
  name: ["name"],
  time: ["time"],
  weight: ["weight"],
  bus: ["bus", "node", "id", "busi", "busno", "busnumber", "number", "no", "name"],
  resistance: ["resistance", "r"],
  reactance: ["reactance", "x"],
  p: ["p", "pl", "pd", "pload", "kw", "mw", "active", "real", "load", "demand"],
  q: ["q", "ql", "qd", "qload", "kvar", "mvar", "reactive"],
  capacitor: ["capacitor", "qc", "qcap"],
  rating: ["rating", "imax", "smax", "maxi", "ampacity", "capacity", "rate"],
  emergency: ["emergency", "emergencyrating", "ratec", "rateb"],
  priority: ["priority"],
  status: ["status", "state", "closed", "inservice", "switch"],
} as const;

export type Role = keyof typeof SYNONYMS;

export type Naming = Pick<ReadInstanceOptions, "columns" | "warn">;

/** Words that say little: as part of a longer name, such as "bandwidth limit", they mean something else. */
const ONLY_ALONE = ["limit"];
/** As a whole name these are likely, but not certain. */
const DOUBTFUL = ["limit", "energy"];
/** A word that adds nothing in doubt to a name, as in from_bus or battery_j. */
const NEUTRAL = /^(?:bus|end|node|no|power|per|k?m|deg|k?j|joules?|bits?|ohms?|ω|[km]?(?:w|va|var|a))$/;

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
  /** Whether the name could well mean something else. */
  readonly doubtful: boolean;
}

/** The names that can play the role, the closest first. */
export function matchNames(names: readonly string[], role: Role): Match[] {
  const synonyms: readonly string[] = SYNONYMS[role];
  const matches = names.flatMap((name, index): Match[] => {
    const words = wordsOf(name);
    const joined = words.join("");
    const forms = [joined, joined.replace(AFFIXES, ""), words[0], words[words.length - 1]];
    const hasOthers = (word: string): boolean => words.some((other) => other !== word && !NEUTRAL.test(other));
    const mayBePart = (word: string): boolean => (words.length <= 3 || !hasOthers(word)) && !ONLY_ALONE.includes(word);
    const form = forms.findIndex((text, i) => synonyms.includes(text) && (i < 2 || mayBePart(text)));
    if (form < 0) return [];
    const doubtful = (form >= 2 && hasOthers(forms[form])) || DOUBTFUL.includes(forms[form]);
    return [{ index, synonym: synonyms.indexOf(forms[form]), looseness: Math.min(form, 2), doubtful }];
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
    throw new InputError(`both ${both} could be "${role}"; --columns ${role}=NAME picks one`, place);
  }
  return best?.index ?? -1;
}

/** A header with the unit from the row below it. A no-break space marks the addition, which users leave out of the name. */
export const withUnit = (name: string, unit: string): string => `${name}\u00a0(${unit})`;

const comparable = (name: string): string =>
  name
    .replace(/\u00a0\(.*\)$/, "")
    .trim()
    .toLowerCase();

export const isSameName = (a: string, b: string): boolean => comparable(a) === comparable(b);

/** The index of the name that the user gave, in its own letter case if that occurs, or −1. */
export function indexOfName(names: readonly string[], wanted: string): number {
  return names.includes(wanted) ? names.indexOf(wanted) : names.findIndex((name) => isSameName(name, wanted));
}

/** The names that can play the role, given what the user said of each column: the closest first. */
export function candidateNames(names: readonly string[], role: Role, { columns = {} }: Naming): Match[] {
  const given = columns[role];
  if (given === "") return [];
  const index = given === undefined ? -1 : indexOfName(names, given);
  if (index >= 0) return [{ index, synonym: 0, looseness: 0, doubtful: false }];
  const taken = Object.values(columns);
  return matchNames(names, role).filter(({ index }) => !taken.some((name) => isSameName(name, names[index])));
}

/** The index of the name that plays the role, or −1. The user hears of any choice that is in doubt. */
export function chooseName(names: readonly string[], role: Role, naming: Naming, place?: string): number {
  const given = naming.columns?.[role];
  const matches = candidateNames(names, role, naming);
  const index = bestMatch(names, matches, role, place);
  if (given && index < 0) throw unknownName("column", given, names);
  if (given && !isSameName(names[index], given)) {
    naming.warn?.(`no column ${quoted(given)} here, so ${quoted(names[index])} is read as "${role}"`);
  } else if (matches[0]?.doubtful) {
    const advice = `--columns ${role}=NAME picks another, and ${role}= none`;
    naming.warn?.(`the column ${quoted(names[index])} is read as "${role}"; ${advice}`);
  }
  return index;
}

export function checkColumnKeys({ columns = {} }: Naming): void {
  const stray = Object.keys(columns).find((key) => !Object.hasOwn(SYNONYMS, key));
  if (stray === undefined) return;
  throw new InputError(`--columns has no key ${quoted(stray)}; the keys are ${Object.keys(SYNONYMS).join(", ")}`);
}

export function unknownName(what: string, wanted: string, names: readonly string[]): InputError {
  const present = names.filter((name) => name !== "");
  return new InputError(`no ${what} ${quoted(wanted)}; the file has ${present.length > 0 ? listed(present) : "none"}`);
}
