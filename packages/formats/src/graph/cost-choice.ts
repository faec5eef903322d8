import type { ReadOptions } from "@tree-admm/core";
import { isLength } from "@tree-admm/models/parse";
import { listed, quoted } from "../text/messages.js";
import { isCurrency, isPricePerLength, splitUnit, unitOf } from "../units/unit-names.js";
import { bestMatch, indexOfName, type Match, matchNames, unknownName } from "./names.js";

/** The index of the name that holds the costs, or the rule that stands in for one. */
type CostChoice = number | "distance" | "unit";

/** What else could give the costs: nothing, the nodes' coordinates, or the edges' own lines on a map. */
export type Fallback = "none" | "nodes" | "lines";

/** With one of these words a name is about something else, as max_weight is. */
const QUALIFIERS =
  /^(?:max|maximum|min|minimum|limit|class|category|type|code|speed|width|height|restriction|factor|multiplier)$/;
/** On a map these are more likely a width, a weight limit or a land value. */
const VAGUE_ON_MAPS = /^(?:w|value)$/;
const PRICE_WORDS = /^(?:costs?|price|capex|rate|kosten|preis|prix|co[uû]t|precio|cost[eo]|prijs|cena)$/;

/** Whether the name, though it holds a word for costs, stands for something else. */
function isMisleading(name: string, { doubtful }: Match, fallback: Fallback): boolean {
  const { unit, words } = splitUnit(name);
  if (words.some((word) => QUALIFIERS.test(word))) return true;
  const isPlain = VAGUE_ON_MAPS.test(name.trim().toLowerCase());
  if (fallback === "lines" && (isPlain || (doubtful && !words.some((word) => /cost|price|length/.test(word))))) {
    return true;
  }
  const isOtherUnit = unit !== undefined && !isLength(unit) && !isCurrency(unit) && !isPricePerLength(unit);
  return isOtherUnit && !isPlain && !words.some((word) => PRICE_WORDS.test(word));
}

/** Whether the name is that of a price per length, such as cost_per_m or "Trench (EUR/km)". */
export function namesPricePerLength(name: string): boolean {
  const { unit, words } = splitUnit(name);
  return isPricePerLength(unit) && (!unit.startsWith("1/") || words.some((word) => PRICE_WORDS.test(word)));
}

/** Whether the name is that of a length, such as "Shape_Length", "dist" or "km". */
export function namesLength(name: string): boolean {
  const { unit, words } = splitUnit(name);
  if (unit !== undefined && !isLength(unit)) return false;
  if (words.length === 0) return unit !== undefined;
  return words.some((word) => /^(?:length|leng?|länge|distance|dist)$/.test(word)) && !/^m(?:ax|in)/.test(words[0]);
}

/** Whether `chooseCost` might choose this name. */
export const mayBeCost = (name: string): boolean =>
  matchNames([name], "cost").length > 0 || namesPricePerLength(name) || namesLength(name);

/** Chooses among the edges' attributes or columns, and tells the user of any choice that is not obvious. */
export function chooseCost(names: readonly string[], fallback: Fallback, { cost, warn }: ReadOptions): CostChoice {
  if (cost !== undefined) {
    const index = indexOfName(names, cost);
    if (index >= 0) return index;
    if (cost === "unit" || (cost === "distance" && fallback !== "none")) return cost;
    throw unknownName("edge attribute or column", cost, names);
  }
  const all = matchNames(names, "cost").sort((a, b) => a.synonym - b.synonym);
  const sound = all.filter((match) => !isMisleading(names[match.index], match, fallback));
  const wholes = sound.filter(({ index }) => !namesPricePerLength(names[index]));
  // A doubtful name still says more than a cost of 1 does.
  const matches = [wholes, sound, fallback === "none" ? all : []].find((list) => list.length > 0) ?? [];
  const index = bestMatch(names, matches, "cost");
  if (index >= 0) {
    const isVague = /^value$/i.test(names[index]) || (fallback !== "none" && /^w$/i.test(names[index]));
    const isWeightOfLine = fallback === "lines" && /weight/i.test(names[index]);
    const isClose = matches[0].looseness < 2 || (!matches[0].doubtful && isLength(unitOf(names[index])));
    const obvious = all.length === 1 && isClose && !isVague && !isWeightOfLine;
    if (!obvious) warn?.(`the costs are ${quoted(names[index])}; --cost picks another attribute or column`);
    return index;
  }
  const passed = [...all.map((match) => names[match.index]), ...names.filter((name) => name === "label")];
  if (fallback !== "none") {
    if (passed.length > 0) warn?.(`if ${quoted(passed[0])} holds the edges' costs, give --cost ${passed[0]}`);
    return "distance";
  }
  const length = names.findIndex(namesLength);
  if (length >= 0 && isLength(unitOf(names[length]))) {
    warn?.(`the costs are ${quoted(names[length])}; --cost picks another attribute or column`);
    return length;
  }
  const others = names.filter((name) => name !== "");
  const advice = others.length > 0 ? `; --cost can pick one of ${listed(others)}` : "";
  warn?.(`found neither costs nor coordinates, so every edge costs 1${advice}`);
  return "unit";
}
