/** HTML or SVG that is safe to write as it is. */
export class Markup {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

type Content = Markup | string | number | false | null | undefined | readonly Content[];

const ENTITIES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#39;",
};
/** What XML forbids, and what would reorder the text around it. */
const UNPRINTABLE = /(?![\t\n])[\p{Cc}\p{Cs}\u202a-\u202e\u2066-\u2069\ufffe\uffff]/gu;

/** Shows each unprintable character by its code. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (Array.isArray(content)) return content.map(render).join("");
  if (content === false || content === null || content === undefined) return "";
  return printable(String(content)).replace(/[&<>"']/g, (character) => ENTITIES[character]);
}

/** A template whose every value is escaped, unless it is markup already. */
export function markup(parts: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(parts.map((part, i) => part + render(values[i])).join(""));
}

/** A number for people: whole ones in full, others to a few significant digits. */
export function figure(value: number, digits = 6): string {
  const size = Math.abs(value);
  const rounded = Number.isInteger(value) && size < 1e15 ? value : Number(value.toPrecision(digits));
  return size > 0 && (size < 1e-4 || size >= 1e15)
    ? rounded.toExponential()
    : rounded.toLocaleString("en", { maximumFractionDigits: 20 });
}

/** A figure of an answer: to four digits, but never rounded before the decimal point. */
export const amount = (value: number): string => figure(Math.abs(value) >= 1000 ? Math.round(value) : value, 4);

/** Tenths of a pixel would blur a large network when it is magnified. */
export const pixel = (value: number): number => Math.round(value * 100) / 100;

export const counted = (count: number, noun: string): string => `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;

/** Cuts long text short, for a place that cannot wrap it. */
export function shortened(text: string, length: number): string {
  const characters = [...text];
  return characters.length > length ? `${characters.slice(0, length - 1).join("")}…` : text;
}
