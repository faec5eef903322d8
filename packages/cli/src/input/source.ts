import { createReadStream, existsSync, readFileSync, statSync } from "node:fs";
import { InputError, type Result } from "@tree-admm/core";
import { companionNames, createSource, LIMITS, type MapSource, readResult } from "@tree-admm/formats";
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

async function readCompanions(file: string): Promise<MapSource["companions"]> {
  const companions: Record<string, Uint8Array> = {};
  for (const [ending, names] of Object.entries(companionNames(file))) {
    const found = names.find(existsSync);
    if (found) companions[ending] = await inFile(found, () => readBytes(found));
  }
  return companions;
}

/** A file's content, with that of the files that belong to it; or standard input's for `-`. */
export async function readSource(file: string, flags: SourceFlags = {}): Promise<MapSource> {
  const options = { encoding: flags.encoding, warn: warningsAbout(file, flags) };
  const source = await inFile(file, async () => createSource(file, await readBytes(file), options));
  return { ...source, companions: await readCompanions(file) };
}

export function loadResult(file: string): Promise<Result> {
  return inFile(file, async () => readResult(await readSource(file)));
}
