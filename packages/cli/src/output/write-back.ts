import type { Result, Source } from "@tree-admm/core";
import { UsageError } from "../exit.js";
import { fileLabel, inFile } from "../input/blame.js";
import type { Loaded } from "../input/instance.js";

const UNICODE: readonly ((text: string) => Buffer)[] = [
  (text) => Buffer.from(text, "utf8"),
  (text) => Buffer.from(text, "utf16le"),
  (text) => Buffer.from(text, "utf16le").swap16(),
];

/** New text in the encoding of the source, with its byte-order mark. One that cannot be told becomes UTF-8. */
function encodeLike({ bytes, text: original }: Source, text: string): Uint8Array {
  for (const encode of UNICODE) {
    for (const mark of ["", "\ufeff"]) if (encode(mark + original).equals(bytes)) return encode(mark + text);
  }
  if (original.length !== bytes.length) return Buffer.from(text);
  // A code page has a byte for each character, so the source itself is the table.
  const byteOf = new Map<string, number>();
  for (let i = 0; i < bytes.length; i++) byteOf.set(original[i], bytes[i]);
  return Uint8Array.from(text, (character) => byteOf.get(character) ?? character.charCodeAt(0));
}

export function checkWriteBack({ file, format, instance }: Loaded) {
  const withoutSwitches = ["hop", "steiner", "sensor", "quadratic"].includes(instance.model) && format.name === "json";
  if (format.writeBack && !withoutSwitches) return format.writeBack.bind(format);
  throw new UsageError(`--write-back: ${fileLabel(file)} holds no switch states to write back; use --out`);
}

/** A copy of the input with the result's configuration in place of its own. */
export async function writtenBack(loaded: Loaded, result: Result): Promise<Uint8Array> {
  const { file, source } = loaded;
  return encodeLike(source, await inFile(file, () => checkWriteBack(loaded)(source, result)));
}
