import { InputError, type ReadOptions, type Source } from "@tree-admm/core";
import { checkLimit } from "../limits.js";
import { containerOf, startsWith } from "./binary.js";
import { guessCodePage } from "./code-page.js";
import { lineAt, quoted } from "./messages.js";

export interface DecodeOptions extends Pick<ReadOptions, "warn"> {
  /** Such as windows-1250. A byte-order mark overrules it. */
  readonly encoding?: string;
}

const BYTE_ORDER_MARKS = [
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
] as const;

function strictDecoder(encoding: string): TextDecoder {
  try {
    return new TextDecoder(encoding, { fatal: true });
  } catch {
    throw new InputError(`unknown encoding ${quoted(encoding)}`);
  }
}

export function tryDecode(bytes: Uint8Array, encoding: string): string | null {
  const decoder = strictDecoder(encoding);
  try {
    // As a stream, since some Node releases otherwise decode windows-1252 as Latin-1.
    return encoding === "utf-8" ? decoder.decode(bytes) : decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    return null;
  }
}

function firstInvalidLine(bytes: Uint8Array, encoding: string): string {
  const lenient = new TextDecoder(encoding).decode(bytes);
  return lineAt(lenient, lenient.indexOf("\ufffd"));
}

function decode(bytes: Uint8Array, encoding: string): string {
  if (encoding.startsWith("utf-32")) throw new InputError("the file is in UTF-32; save it as UTF-8");
  const text = tryDecode(bytes, encoding);
  if (text === null)
    throw new InputError(
      `a byte here is not valid ${encoding}; mend it, or give --encoding`,
      firstInvalidLine(bytes, encoding),
    );
  return text;
}

/** What an XML declaration names. One that can be read in single bytes is not in UTF-16, whatever it says. */
function declaredEncoding(bytes: Uint8Array): string | undefined {
  const head = String.fromCharCode(...bytes.subarray(0, 200));
  return /^\s*<\?xml[^>]*encoding=["'](?!utf)([\w-]+)/i.exec(head)?.[1];
}

/** Whether most of the bytes beyond ASCII form UTF-8, which those of a code page seldom do. */
function isDamagedUtf8(bytes: Uint8Array): boolean {
  const wide = new TextDecoder().decode(bytes.subarray(0, 2 ** 20)).replace(/\p{ASCII}+/gu, "");
  return 2 * wide.replaceAll("\ufffd", "").length >= wide.length && wide !== "";
}

/** UTF-16 without a mark shows in the zero half of every ASCII character. */
function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  const head = bytes.subarray(0, 1024);
  const zeros = [0, 0];
  head.forEach((byte, i) => {
    if (byte === 0) zeros[i % 2]++;
  });
  if (zeros[1] > head.length / 8 && zeros[1] > 4 * zeros[0]) return "utf-16le";
  return zeros[0] > head.length / 8 && zeros[0] > 4 * zeros[1] ? "utf-16be" : undefined;
}

async function decodeText(bytes: Uint8Array, { encoding, warn }: DecodeOptions): Promise<string> {
  if (containerOf(bytes)) return "";
  const marked = BYTE_ORDER_MARKS.find(([, mark]) => startsWith(bytes, mark))?.[0];
  const known = marked ?? encoding ?? unmarkedUtf16(bytes);
  if (known !== undefined) return decode(bytes, known);
  const unicode = tryDecode(bytes, "utf-8");
  if (unicode !== null) return unicode;
  if (bytes.subarray(0, 1024).includes(0)) return "";
  const declared = declaredEncoding(bytes) ?? (isDamagedUtf8(bytes) ? "utf-8" : undefined);
  if (declared !== undefined) return decode(bytes, declared);
  const guess = await guessCodePage(bytes, tryDecode);
  const place = firstInvalidLine(bytes, "utf-8");
  warn?.(`${place} is not UTF-8, so the file was read as ${guess}; if names look wrong, give --encoding`);
  return decode(bytes, guess);
}

/** A file's content as readers take it. The text of a binary file is empty. */
export async function createSource(
  name: string,
  content: Uint8Array | string,
  options: DecodeOptions = {},
): Promise<Source> {
  checkLimit("bytes", content.length);
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  const text = typeof content === "string" ? content : await decodeText(bytes, options);
  return { name, bytes, text: text.replace(/^\ufeff+/, "") };
}
