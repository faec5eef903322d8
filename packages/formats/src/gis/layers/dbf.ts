// The attributes of a shapefile, in a dBASE table.
import { InputError } from "@tree-admm/core";
import { checkLimit } from "../../limits.js";
import { guessCodePage } from "../../text/code-page.js";
import { tryDecode } from "../../text/decode.js";
import { quoted } from "../../text/messages.js";
import { parseDecimal } from "../../text/numbers.js";
import type { LayerOptions } from "./layer.js";

const DESCRIPTOR_BYTES = 32;
const END_OF_FIELDS = 0x0d;
const DELETED = 0x2a;
/** The code page for the header's byte 29. Programs write 0x57, "the system's", whatever the text is, so it says nothing. */
const CODE_PAGE_OF_DRIVER: Readonly<Record<number, number | undefined>> = {
  1: 437,
  2: 850,
  3: 1252,
  19: 932,
  38: 866,
  77: 936,
  78: 949,
  79: 950,
  88: 1252,
  89: 1252,
  100: 852,
  101: 866,
  120: 950,
  121: 949,
  122: 936,
  123: 932,
  124: 874,
  125: 1255,
  126: 1256,
  200: 1250,
  201: 1251,
  202: 1254,
  203: 1253,
  204: 1257,
};
const NAME_OF_CODE_PAGE: Readonly<Record<string, string | undefined>> = {
  866: "ibm866",
  932: "shift_jis",
  936: "gbk",
  949: "euc-kr",
  950: "big5",
  65001: "utf-8",
};

interface Field {
  readonly name: Uint8Array;
  readonly type: string;
  readonly start: number;
  readonly end: number;
}

const damaged = (): InputError => new InputError("the .dbf file is damaged or cut short");

/** A .cpg file's text, such as "1250", "ANSI 1251" or "88592", as the name of an encoding. */
function encodingNamed(label: string): string {
  const iso = /^(?:iso)?[ _-]?8859[ _-]?(\d+)$/i.exec(label)?.[1];
  const page = /^(?:ansi|oem|cp|windows)?[ _-]?(\d+)$/i.exec(label)?.[1];
  return iso ? `iso-8859-${iso}` : page ? (NAME_OF_CODE_PAGE[page] ?? `windows-${page}`) : label;
}

function canDecode(encoding: string): boolean {
  try {
    return new TextDecoder(encoding).encoding !== "";
  } catch {
    return false;
  }
}

async function chooseEncoding(text: Uint8Array, cpg: string, driver: number, options: LayerOptions): Promise<string> {
  if (options.encoding !== undefined) {
    if (canDecode(options.encoding)) return options.encoding;
    throw new InputError(`unknown encoding ${quoted(options.encoding)}`);
  }
  // A field's width may cut its last character short.
  const wide = new TextDecoder().decode(text).replace(/\ufffd(?![^ \0])|\p{ASCII}+/gu, "");
  const isUnicode = !wide.includes("\ufffd") && (wide !== "" || text.every((byte) => byte < 128));
  const label = cpg || (isUnicode ? "utf-8" : String(CODE_PAGE_OF_DRIVER[driver] ?? ""));
  const stated = encodingNamed(label);
  if (canDecode(stated) && (isUnicode || !/^utf-?8$/i.test(stated))) return stated;
  if (isUnicode) return "utf-8";
  const guess = await guessCodePage(text, tryDecode);
  const why = label === "" ? "names no encoding" : `cannot be read as ${quoted(label)}`;
  options.warn?.(`the .dbf file ${why}, so it was read as ${guess}; if names look wrong, give --encoding`);
  return guess;
}

function valueOfField(type: string, text: string): unknown {
  if (type === "C") return text === "" ? null : text;
  if (/^[*?0]*$/.test(text) && (type === "D" || !text.includes("0"))) return null;
  if (type === "L") return /^[ty]/i.test(text);
  if (type === "D") return text.replace(/^(\d{4})(\d\d)(\d\d)$/, "$1-$2-$3");
  if (type !== "N" && type !== "F") return null;
  // What is no number, or an id that would lose digits as one, stays text.
  const number = parseDecimal(text.replace(",", "."));
  return Number.isNaN(number) || (/^\d+$/.test(text) && !Number.isSafeInteger(number)) ? text : number;
}

/** Each record's values by their fields' names, or null for a deleted record. */
export async function readDbf(
  bytes: Uint8Array,
  cpg: string,
  options: LayerOptions,
): Promise<(Record<string, unknown> | null)[]> {
  if (bytes.length <= DESCRIPTOR_BYTES) throw damaged();
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const [count, first, width] = [view.getUint32(4, true), view.getUint16(8, true), view.getUint16(10, true)];
  if (width === 0 || first + count * width > bytes.length) throw damaged();
  const fields: Field[] = [];
  for (
    let at = DESCRIPTOR_BYTES;
    at + DESCRIPTOR_BYTES <= first && bytes[at] !== END_OF_FIELDS;
    at += DESCRIPTOR_BYTES
  ) {
    const start = fields.at(-1)?.end ?? 1;
    const type = String.fromCharCode(bytes[at + 11]);
    fields.push({ name: bytes.subarray(at, at + 11), type, start, end: start + bytes[at + 16] });
  }
  if ((fields.at(-1)?.end ?? 1) > width) throw damaged();
  checkLimit("records", count);
  checkLimit("attributes", fields.length);
  checkLimit("values", count * fields.length);

  const cell = (record: number, { start, end }: Field): Uint8Array =>
    bytes.subarray(first + record * width + start, first + record * width + end);
  const encoding = await chooseEncoding(sampleOfText(fields, count, cell), cpg, bytes[29], options);
  const decoder = new TextDecoder(encoding);
  // As a stream, since some Node releases otherwise decode windows-1252 as Latin-1.
  const textOf = (field: Uint8Array): string => {
    const text = decoder.decode(field, { stream: true }) + decoder.decode();
    return (text.includes("\0") ? text.slice(0, text.indexOf("\0")) : text).trim();
  };
  const names = fields.map(({ name }) => textOf(name));
  return Array.from({ length: count }, (_, record) =>
    bytes[first + record * width] === DELETED
      ? null
      : Object.fromEntries(fields.map((field, i) => [names[i], valueOfField(field.type, textOf(cell(record, field)))])),
  );
}

const SAMPLE_BYTES = 65_536;

/** The first of the names and texts that are not plain ASCII, with a space after each. */
function sampleOfText(fields: readonly Field[], count: number, cell: (record: number, field: Field) => Uint8Array) {
  const sample: number[] = [];
  const add = (text: Uint8Array): void => {
    if (text.some((byte) => byte > 127))
      sample.push(...text.subarray(0, text.findLastIndex((byte) => byte > 32) + 1), 32);
  };
  for (const { name } of fields) add(name);
  const texts = fields.filter(({ type }) => type === "C");
  for (let record = 0; record < count && sample.length < SAMPLE_BYTES; record++) {
    for (const field of texts) add(cell(record, field));
  }
  return Uint8Array.from(sample);
}
