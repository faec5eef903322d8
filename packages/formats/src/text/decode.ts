import { InputError, type ReadOptions, type Source } from "@tree-admm/core";
import { checkLimit } from "../limits.js";
import { lineAt, quoted } from "./messages.js";

export interface DecodeOptions extends Pick<ReadOptions, "warn"> {
  /** Such as windows-1250. A byte-order mark overrules it. */
  readonly encoding?: string;
}

const BYTE_ORDER_MARKS = [
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
] as const;

export const startsWith = (bytes: Uint8Array, prefix: readonly number[]): boolean =>
  prefix.every((byte, i) => bytes[i] === byte);

export const isZip = (bytes: Uint8Array): boolean => startsWith(bytes, [0x50, 0x4b, 0x03, 0x04]);

function strictDecoder(encoding: string): TextDecoder {
  try {
    return new TextDecoder(encoding, { fatal: true });
  } catch {
    throw new InputError(`unknown encoding ${quoted(encoding)}`);
  }
}

function tryDecode(bytes: Uint8Array, encoding: string): string | null {
  const decoder = strictDecoder(encoding);
  try {
    // As a stream, since some Node releases otherwise decode windows-1252 as Latin-1.
    return encoding === "utf-8" ? decoder.decode(bytes) : decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    return null;
  }
}

function decode(bytes: Uint8Array, encoding: string): string {
  const text = tryDecode(bytes, encoding);
  if (text !== null) return text;
  const lenient = new TextDecoder(encoding).decode(bytes);
  throw new InputError(`the text is not valid ${encoding}`, lineAt(lenient, lenient.indexOf("\ufffd")));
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
  const marked = BYTE_ORDER_MARKS.find(([, mark]) => startsWith(bytes, mark))?.[0];
  const known = marked ?? encoding ?? unmarkedUtf16(bytes);
  if (known !== undefined) return decode(bytes, known);
  const unicode = tryDecode(bytes, "utf-8");
  if (unicode !== null) return unicode;
  warn?.("the file is not UTF-8, and was read as windows-1252");
  return decode(bytes, "windows-1252");
}

/** A file's content as readers take it. A zip archive has no text. */
export async function createSource(
  name: string,
  content: Uint8Array | string,
  options: DecodeOptions = {},
): Promise<Source> {
  checkLimit("bytes", content.length);
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  const text = typeof content === "string" ? content : isZip(bytes) ? "" : await decodeText(bytes, options);
  return { name, bytes, text: text.replace(/^\ufeff+/, "") };
}
