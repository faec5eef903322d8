import { createReadStream, readFileSync, statSync } from "node:fs";
import { InputError, type Result, type Source } from "@tree-admm/core";
import { createSource, LIMITS, readResult } from "@tree-admm/formats";
import { UsageError } from "../exit.js";
import type { ReadFlags } from "../flags/instance.js";
import { warn } from "../output/terminal.js";
import { fileFault, fileLabel, inFile } from "./blame.js";

type SourceFlags = Pick<ReadFlags, "encoding" | "quiet">;

let standardInputTaken = false;

function checkSize(bytes: number): void {
  if (bytes > LIMITS.bytes) throw new InputError(`is larger than the limit of ${LIMITS.bytes / 2 ** 20} MiB`);
}

async function drain(stream: AsyncIterable<Buffer>): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    checkSize(size);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

function readStandardInput(): Promise<Buffer> {
  if (standardInputTaken) throw new UsageError("standard input can stand for only one file");
  standardInputTaken = true;
  return drain(process.stdin);
}

async function readBytes(file: string): Promise<Buffer> {
  try {
    if (file === "-") return await readStandardInput();
    const found = statSync(file);
    checkSize(found.size);
    return found.isFile() ? readFileSync(file) : await drain(createReadStream(file));
  } catch (error) {
    throw fileFault(error, file);
  }
}

/** Prints what a reader has to say about a file. */
export function warningsAbout(file: string, { quiet }: SourceFlags): (message: string) => void {
  return (message) => {
    if (!quiet) warn(`${fileLabel(file)}: ${message}`);
  };
}

/** A file's content, or standard input's for `-`. */
export function readSource(file: string, flags: SourceFlags = {}): Promise<Source> {
  const options = { encoding: flags.encoding, warn: warningsAbout(file, flags) };
  return inFile(file, async () => createSource(file, await readBytes(file), options));
}

export function loadResult(file: string): Promise<Result> {
  return inFile(file, async () => readResult(await readSource(file)));
}
