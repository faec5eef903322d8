const PART = String.raw`(\d{1,3}(?:[.,]\d+)?)`;
const SIDE = "([NSEW])?";
/** Degrees, then perhaps minutes and seconds, each closed by its mark, a colon or a space. */
const ANGLE = new RegExp(
  `^${SIDE} ?([-+])?${PART}(?: ?(?:[°d:]|deg) ?| |-|(?=[NSEW]$)|$)(?:${PART}(?: ?['m:] ?| |-|(?=[NSEW]$)|$)(?:${PART} ?(?:"|''|s)?)?)? ?${SIDE}$`,
);

export type Axis = "longitude" | "latitude";

export interface Angle {
  readonly degrees: number;
  /** What its letter, if it has one, shows it to be. */
  readonly axis?: Axis;
}

/** Reads 54°00.6'N, 7° 30′ 15″ W, N54.01, -54:00:36 and the like. Null for anything else, a plain number too. */
export function parseAngle(cell: string): Angle | null {
  const text = cell
    .trim()
    .replace(/[º˚]/g, "°")
    .replace(/[′’‘´`]/g, "'")
    .replace(/[″”“]/g, '"')
    .replace("−", "-")
    .replace(/\s+/g, " ")
    .replace(/^(\d{2,3})(\d\d)(\d\d(?:\.\d+)?)(?=[NSEW]$)/, "$1 $2 $3")
    .replace(/^[nsew]|[new]$|(?<=["'°] ?)s$/g, (letter) => letter.toUpperCase());
  const [found, before, sign, degrees, minutes, seconds, after] = ANGLE.exec(text) ?? [];
  const side = before ?? after;
  if (!found || (before && after) || (side && sign)) return null;
  // Without a mark or a letter it is a plain number, perhaps with its thousands set off as in "1 020".
  if (!side && !/[°d:]/.test(text) && !/^\d{1,2}(?:[.,]|$)/.test(minutes ?? "")) return null;
  const parts = [degrees, minutes, seconds].flatMap((part) => (part ? Number(part.replace(",", ".")) : []));
  if (parts.slice(1).some((part) => part >= 60) || !parts.slice(0, -1).every(Number.isInteger)) return null;
  const size = parts.reduce((sum, part, i) => sum + part / 60 ** i, 0);
  return {
    degrees: sign === "-" || side === "S" || side === "W" ? -size : size,
    ...(side && { axis: "NS".includes(side) ? "latitude" : "longitude" }),
  };
}
