import type { ReadInstanceOptions } from "../options.js";
import { listed, quoted } from "../text/messages.js";
import { isCurrency, isEnergy, isRate, splitUnit, unitOf } from "../units/unit-names.js";
import type { Amounts, Columns } from "./columns.js";
import { bestMatch, candidateNames, indexOfName } from "./names.js";
import { asksForNetwork } from "./network-keys.js";

/** Further words for a load, which count where the column holds numbers. */
const LOAD_WORDS =
  /^(?:loads?|demands?|power|consumption|\p{L}*(?:leistung|bedarf|verbrauch)|(?:heiz|wärme|waerme|spitzen)?last|puissance|consommation|carga|demanda|potencia|potência|consumo|potenza|carico|vermogen|verbruik|effekt|moc|výkon|příkon)$/u;
/** What may stand beside such a word without changing its meaning. */
const ADJECTIVES = /^(?:peak|max|maximum|rated|nominal|installed|connected|design|heat|heating|active|total|p)$/;
/** With one of these words a power is not what a node draws. */
const OTHER_WORDS =
  /^(?:supply|capacity|cap|limit|loss|losses|generation|gen|pv|solar|reactive|[km]?var|factor|type|class|id|cost|price|min)$/;

/** How well a name that is not "load" or "demand" stands for a load: 2 by its words, 1 by its unit alone, or 0. */
function likeness(name: string): number {
  const { unit, words } = splitUnit(name);
  if (words.some((word) => OTHER_WORDS.test(word)) || /^w$/i.test(name)) return 0;
  const hasUnit = isRate(unit) || isEnergy(unit);
  const others = words.filter((word) => !LOAD_WORDS.test(word));
  const isNamed = others.length < words.length && (hasUnit || others.every((word) => ADJECTIVES.test(word)));
  if (isNamed && !isCurrency(unit)) return 2;
  return Number(isRate(unit));
}

/** The index of the column of loads, or −1. A choice that is not obvious is announced. */
export function chooseLoad(columns: Columns, options: ReadInstanceOptions): number {
  const { names } = columns;
  const given = options.columns?.load;
  if (given === "") return -1;
  if (given !== undefined && indexOfName(names, given) >= 0) return indexOfName(names, given);
  const named = candidateNames(names, "load", options).filter(
    ({ index, doubtful }) => !doubtful && !/(?<![a-z])[km]?var\b/i.test(names[index]),
  );
  const likely = [...names.keys()]
    .map((index) => ({ index, rank: named.some((match) => match.index === index) ? 3 : likeness(names[index]) }))
    .filter(({ index, rank }) => rank === 3 || (rank > 0 && columns.fits(index, "amount")));
  // Cables and pipes are sized for the peak, not for a year's energy.
  const hasRate = likely.some(({ index }) => isRate(unitOf(names[index])));
  const [best, next] = likely
    .filter(({ index }) => !hasRate || !isEnergy(unitOf(names[index])))
    .sort((a, b) => b.rank - a.rank);
  let index = best?.index ?? -1;
  if (next?.rank === best?.rank) {
    const loose = candidateNames(names, "load", options).filter(
      (match) =>
        !match.doubtful ||
        (!best &&
          !splitUnit(names[match.index]).words.some((word) => OTHER_WORDS.test(word)) &&
          columns.fits(match.index, "amount")),
    );
    index = best?.rank === 3 || !best ? bestMatch(names, loose, "load") : -1;
  }
  if (index < 0) return -1;
  const passed = likely.filter((other) => other.index !== index).map((other) => names[other.index]);
  if (given !== undefined)
    options.warn?.(`no column ${quoted(given)} here, so ${quoted(names[index])} is read as "load"`);
  else if (best?.rank !== 3 || passed.length > 0) {
    const others = passed.length > 0 ? `, and not ${listed(passed)}` : "";
    options.warn?.(`the loads are ${quoted(names[index])}${others}; --columns load=NAME picks another, and load= none`);
  }
  return index;
}

/** Tells `readInstance` of the columns that hold amounts, and so might be the loads. */
export function noteSpareColumns(columns: Columns, options: ReadInstanceOptions): void {
  // One with a fitting name may have been passed over for a cell that is no amount.
  const spare = columns.names.filter(
    (name, index) => name !== "" && (likeness(name) > 0 || /load|demand/i.test(name) || columns.fits(index, "amount")),
  );
  options.spareColumns?.push(...spare.sort((a, b) => likeness(b) - likeness(a)));
}

/** The nodes' loads, if the `network` model is asked for and a column holds them. */
export function readLoads(columns: Columns, options: ReadInstanceOptions): Amounts | undefined {
  if (!asksForNetwork(options)) return undefined;
  const index = chooseLoad(columns, options);
  if (index >= 0) return columns.read(index, "amount");
  const given = options.columns?.load;
  // A name that this table lacks may be meant for another of the command's files.
  if (given) options.warn?.(`no column ${quoted(given)} here, so this table gives no load`);
  noteSpareColumns(columns, options);
  return undefined;
}

/** The names that plainly stand for loads. */
export const namesOfLoads = (names: readonly string[]): string[] =>
  names.filter((name) => likeness(name) > 0 || candidateNames([name], "load", {})[0]?.doubtful === false);
