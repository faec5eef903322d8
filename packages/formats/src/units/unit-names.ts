import { conversionFactor, isLength } from "@tree-admm/models/parse";

/** Each symbol's spellings, in small letters. */
const SPELLINGS: Readonly<Record<string, string>> = {
  m: "m meters? metres? metern metros? metr[ioyu] lfm rm lm trm",
  km: "kms? kilomet(?:er|re|ro)s? chilometr[io]",
  cm: "cm",
  ft: "ft feet foot lf",
  kft: "kft",
  yd: "yds? yards?",
  mi: "mi miles?",
  nmi: "nmi",
  W: "w watts?",
  kW: "kw(?:p|e|el|t|th)? kilowatts?",
  MW: "mw(?:p|e|el|t|th)? megawatts?",
  GW: "gw",
  VA: "va",
  kVA: "kva",
  MVA: "mva",
  Wh: "wh",
  kWh: "kwh",
  MWh: "mwh",
  GWh: "gwh",
  MJ: "mj",
  GJ: "gj",
  A: "a amps? amperes?",
  kA: "ka",
  ohm: "ohms? ω",
  mohm: "mohms? mω milliohms?",
  l: "l liters? litres?",
  m3: "m3 cbm",
  kg: "kg",
  t: "t",
  "l/s": "lps",
  kbit: "kbits?",
  Mbit: "mbits?",
  Gbit: "gbits?",
  "kbit/s": "kbps",
  "Mbit/s": "mbps",
  "Gbit/s": "gbps",
  homes: "homes households dwellings",
  turbines: "turbines",
  fibres: "fibres fibers",
};
const TIMES: Readonly<Record<string, string>> = {
  s: "s sec second",
  min: "min minute",
  h: "h hr hour",
  d: "d day",
  a: "a y yr year annum jahr an",
};
const CURRENCIES: Readonly<Record<string, string>> = {
  EUR: "€ euros?",
  GBP: "£",
  CZK: "kč",
  PLN: "zł",
  INR: "₹",
  ct: "ct cents?",
};
const CURRENCY_CODE = /^(?:eur|usd|gbp|chf|dkk|sek|nok|pln|czk|huf|cad|aud|nzd|jpy|cny|inr|brl|zar|kes|ngn|\p{Sc})$/u;
const MULTIPLES: Readonly<Record<string, string>> = {
  1000: "k t tsd thousands?",
  1000000: "m mio mn mln millions?",
};
const PER = /^(?:\/|per|pro|je|par|por|al|za)$/;
/** Single letters and the like, which are units only in brackets or beside a slash. */
const NEEDS_CONTEXT = /^(?:a|l|t|ka|va|lf|lm|rm|homes|households|dwellings|turbines|fibres|fibers)$/;

function lookup(table: Readonly<Record<string, string>>): (word?: string) => string | undefined {
  const patterns = Object.entries(table).map(
    ([symbol, words]) => [symbol, new RegExp(`^(?:${words.replaceAll(" ", "|")})$`)] as const,
  );
  return (word = "") => patterns.find(([, pattern]) => pattern.test(word))?.[0];
}

const [measureOf, timeOf, namedCurrency, multipleOf] = [SPELLINGS, TIMES, CURRENCIES, MULTIPLES].map(lookup);
const plainCurrency = (word = ""): string | undefined =>
  namedCurrency(word) ?? (CURRENCY_CODE.test(word) ? word.toUpperCase() : undefined);

/** Words, signs of currencies and slashes, in small letters. "costPerKm" has three, and "load_kW" two. */
function tokensOf(text: string): string[] {
  const spaced = text
    .replace(/(?<![Pp]ea)k(?:Wh?|VA)/g, (unit) => ` ${unit.toLowerCase()}`)
    .replace(/(?<!\p{L})(?:k(?:A|EUR|USD)|MWh|mOhm|mΩ)/gu, (unit) => unit.toLowerCase())
    .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
    .toLowerCase()
    .replace(/(?<!\p{L})([kmt])(?=eur|usd|gbp)|(?<!\p{L})(\d+)(?=\p{L})/gu, "$1$2 ")
    .replace(/(?<!\p{L})(\p{L}+) ?\^?[-−]1\b/gu, "/$1");
  return spaced.match(/\p{Sc}|\/|[\p{L}\p{N}]+/gu) ?? [];
}

/** A unit, and the tokens from `start` up to `end` that spell it. */
interface Found {
  readonly unit: string;
  readonly start: number;
  readonly end: number;
}

function currencyIn(tokens: readonly string[]): Found | undefined {
  const at = tokens.findIndex((token) => plainCurrency(token));
  if (at < 0) return undefined;
  const multiple = /^10{3,6}$/.test(tokens[at - 1]) ? tokens[at - 1] : multipleOf(tokens[at - 1]);
  const unit = `${multiple ? `${multiple} ` : ""}${plainCurrency(tokens[at])}`;
  return { unit, start: multiple ? at - 1 : at, end: at + 1 };
}

function measureIn(tokens: readonly string[], isCertain: boolean): Found | undefined {
  const at = tokens.findLastIndex((token) => measureOf(token) && (isCertain || !NEEDS_CONTEXT.test(token)));
  return at < 0 ? undefined : { unit: measureOf(tokens[at]) as string, start: at, end: at + 1 };
}

/** What follows a slash or "per", as in "per m", "/100 m" and "per running metre". */
function denominatorIn(tokens: readonly string[]): Found | undefined {
  const start = tokens.findIndex((token) => PER.test(token));
  if (start < 0) return undefined;
  const [first, second] = tokens.slice(start + 1);
  const direct = timeOf(first) ?? measureOf(first);
  if (direct) return { unit: direct, start, end: start + 2 };
  const unit = measureOf(second);
  return unit ? { unit: /^[1-9]\d{0,3}$/.test(first) ? `${first} ${unit}` : unit, start, end: start + 3 } : undefined;
}

const without = (tokens: readonly string[], found?: Found): string[] =>
  found ? tokens.toSpliced(found.start, found.end - found.start) : [...tokens];

export interface SplitName {
  /** A symbol such as "km", "kW", "EUR" or "EUR/m". A price per metre in no named currency is "1/m". */
  readonly unit?: string;
  /** The other words outside brackets, in small letters. */
  readonly words: readonly string[];
}

/** Separates the unit from a header such as "Length (km)", "power_MW", "€/m" or "price per metre". */
export function splitUnit(name: string): SplitName {
  const text = name
    .slice(0, 100)
    .normalize("NFKC")
    // Tools that split names into words make "k W" of kW.
    .replace(/(?<!\p{L})([kKM])[ _-](?=(?:[Ww]h?|VA)(?!\p{L}))/gu, "$1")
    .replace(/(?<!\p{L})(cost|price)_?per_?(k?m|meter|metre|ft|mile)\b/iu, "$1 per $2");
  const bracketed = tokensOf(/[([].*/s.exec(text)?.[0] ?? "");
  const outer = tokensOf(text.replace(/[([].*/s, ""));
  const all = [...outer, ...bracketed];
  const slash = denominatorIn(all);
  const above = without(all, slash);
  const currency = currencyIn(above);
  const rest = without(above, currency);
  const measure = measureIn(rest, slash !== undefined) ?? measureIn(bracketed.length === 1 ? bracketed : [], true);
  const words = (slash && !currency ? without(rest, measure) : without(rest, measureIn(rest, false))).filter(
    (word) => outer.includes(word) && !PER.test(word) && word !== "in",
  );
  const isPrice = currency !== undefined || words.some((word) => /^(?:price|preis|prix|precio|cena)$/.test(word));
  // A price cannot be in metres, so "price_m" and "eur_km" are per length, whereas "cost_km" may well be in km.
  const per = slash?.unit ?? (isPrice && isLength(measure?.unit) ? measure?.unit : undefined);
  const over = currency?.unit ?? (slash || !per ? measure?.unit : undefined);
  return { words, unit: per ? `${over ?? "1"}/${per}` : over };
}

export const unitOf = (name: string): string | undefined => splitUnit(name).unit;

const isLike = (unit: string | undefined, ...others: string[]): boolean =>
  unit !== undefined && others.some((other) => conversionFactor(unit, other) !== undefined);

/** A power, or a flow of water, heat or data: what a cable or a pipe is rated in. */
export const isRate = (unit: string | undefined): boolean => isLike(unit, "kW", "kVA", "A", "l/s", "kg/s", "Mbit/s");

export const isEnergy = (unit: string | undefined): boolean => isLike(unit, "kWh", "kWh/a");

export const isCurrency = (unit: string | undefined): boolean =>
  unit !== undefined && plainCurrency(unit.replace(/^\d+ /, "").toLowerCase()) !== undefined;

/** Money, or a bare number, per length. */
export function isPricePerLength(unit: string | undefined): unit is string {
  const [over, per] = unit?.split("/") ?? [];
  return isLength(per) && (over === "1" || isCurrency(over));
}

/** The unit that a cell such as "8 kW" or "€40" names, and its number as text. */
export function splitCell(cell: string): { number: string; unit?: string } {
  const [, sign = "", number, after] = /^(\p{Sc}?)\s?([-+−]?[\d.,'’\s]*\d)\s?(.{0,20})$/u.exec(cell) ?? [];
  if (number === undefined || sign + after === "") return { number: cell };
  const { unit, words } = splitUnit(`${sign} ${after}`);
  return unit && words.length === 0 && !/[([]/.test(after) ? { number, unit } : { number: cell };
}
