import type { Result, Source } from "@tree-admm/core";
import { UsageError } from "../exit.js";
import { fileLabel, inFile } from "../input/blame.js";
import type { Answer } from "./answer.js";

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

/** Makes copies of the input with a result's configuration in place of its own. Refuses an input that has none. */
export function writerBack({ loaded: { file, source, format }, model }: Pick<Answer, "loaded" | "model">) {
  const writeBack = format?.writeBack?.bind(format);
  if (!source || !writeBack || !model.present) {
    throw new UsageError(`--write-back: ${fileLabel(file)} holds no switch states to write back; use --out`);
  }
  return async (result: Result) => encodeLike(source, await inFile(file, () => writeBack(source, result)));
}
