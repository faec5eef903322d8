// Finds the columns that a flag of the type `table` declares.
import { InputError, type TableColumn } from "@tree-admm/core";
import { namesOfLoads } from "../graph/load-choice.js";
import { indexOfName, type Naming } from "../graph/names.js";
import { quoted } from "../text/messages.js";
import { isCurrency, isPricePerLength, isRate, splitUnit } from "../units/unit-names.js";

/** The key of a column that names the instance's nodes. */
export const NODE = "node";

/** A header's letters and digits, without a unit in brackets. */
export const plain = (header: string): string =>
  header
    .normalize("NFKC")
    .replace(/[([].*/s, "")
    .replace(/[^\p{L}\p{N}]/gu, "")
    .toLowerCase();

/** The key under which `--columns` names the column. */
export const flagKey = ({ key }: TableColumn): string => (key === NODE ? "id" : key);

export interface Found {
  /** In the header. Several are equally good. */
  readonly places: readonly number[];
  /** 3 for a known name, 2 for one with a unit, 1 for a word of it or its unit alone, and 0 for none. */
  readonly closeness: number;
}

function suitsUnit({ key, quantity }: TableColumn, name: string): boolean {
  if (key === "load") return namesOfLoads([name]).length > 0;
  const { unit, words } = splitUnit(name);
  if (quantity === "load") return isRate(unit) && !words.some((word) => /^(?:loss|losses|min)$/.test(word));
  return quantity === "price" && (isCurrency(unit) || isPricePerLength(unit));
}

/** Where the header has the column. With `isStrict` its other columns have names of their own, so no part of one counts. */
export function findColumn(
  header: readonly string[],
  column: TableColumn,
  { columns = {} }: Naming,
  isStrict = false,
): Found {
  const given = columns[flagKey(column)];
  if (given === "") return { places: [], closeness: 0 };
  if (given && indexOfName(header, given) >= 0) return { places: [indexOfName(header, given)], closeness: 3 };
  const known = [given ?? [], column.key, column.synonyms ?? []].flat().map(plain);
  const where = (test: (name: string) => boolean): number[] =>
    [...header.keys()].filter((place) => header[place] !== "" && test(header[place]));
  const wordsOf = (name: string): string[] =>
    splitUnit(name).words.filter((word, i) => i === 0 || !/^h(?:rs?)?$/.test(word));
  const isOfKind = (name: string): boolean => splitUnit(name).unit === undefined || suitsUnit(column, name);
  const tests: (readonly [closeness: number, (name: string) => boolean])[] = [
    ...known.map((wanted) => [3, (name: string) => plain(name) === wanted] as const),
    ...known.map((wanted) => [2, (name: string) => wordsOf(name).join("") === wanted] as const),
    [1, (name) => !isStrict && suitsUnit(column, name)],
    ...known.map(
      (wanted) =>
        [
          1,
          (name: string) => !isStrict && wordsOf(name).length < 4 && wordsOf(name).includes(wanted) && isOfKind(name),
        ] as const,
    ),
  ];
  for (const [closeness, test] of tests) {
    const places = where(test);
    if (places.length > 0) return { places, closeness };
  }
  return { places: [], closeness: 0 };
}

/** The one place of the column, or −1. A choice that is in doubt is announced. */
export function chooseColumn(header: readonly string[], column: TableColumn, naming: Naming, isStrict = false): number {
  const { places, closeness } = findColumn(header, column, naming, isStrict);
  const [first, second] = places.map((place) => quoted(header[place]));
  const flag = `--columns ${flagKey(column)}=NAME`;
  if (second && column.optional && closeness === 1) return -1;
  if (second)
    throw new InputError(`two columns could be ${quoted(column.key)}, ${first} and ${second}; ${flag} picks one`);
  if (closeness === 1) naming.warn?.(`the column ${first} is read as ${quoted(column.key)}; ${flag} picks another`);
  return places[0] ?? -1;
}
