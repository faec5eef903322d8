import {
  accessSync,
  closeSync,
  constants,
  fsyncSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, resolve } from "node:path";
import { UsageError } from "../exit.js";
import { fileFault } from "../input/blame.js";
import { printDocument } from "./terminal.js";

/** Text may come in chunks, since a model can be longer than the longest string. */
type Text = string | Iterable<string>;
type FileContent = Text | Uint8Array;

/** The file that a path leads to, through any links; it need not exist. */
function target(path: string): string {
  return statSync(path, { throwIfNoEntry: false })?.isFile() ? realpathSync(path) : resolve(path);
}

function checkWritable(path: string): void {
  const found = statSync(path, { throwIfNoEntry: false });
  if (found?.isDirectory() || /[\\/]$/.test(path)) throw new UsageError(`${path}: is a folder, not a file`);
  if (found) accessSync(path, constants.W_OK);
  if (found && !found.isFile()) return;
  const folder = dirname(target(path));
  if (!statSync(folder, { throwIfNoEntry: false })) throw new UsageError(`${path}: its folder does not exist`);
  accessSync(folder, constants.W_OK);
}

/** Refuses, before any work is spent, a path that cannot be written, is named twice, or is one of the inputs. */
export function checkOutputs(paths: readonly string[], inputs: readonly (string | undefined)[] = []): void {
  const taken = new Map<string, string>();
  const claim = (path: string, objection: string): void => {
    try {
      taken.set(target(path), objection);
    } catch (error) {
      throw fileFault(error, path);
    }
  };
  for (const input of inputs) if (input && input !== "-") claim(input, "is an input, and would be overwritten");
  for (const path of paths) {
    if (path === "" || path === "-") throw new UsageError(`${JSON.stringify(path)} is not the name of a file to write`);
    try {
      checkWritable(path);
    } catch (error) {
      throw fileFault(error, path);
    }
    const objection = taken.get(target(path));
    if (objection) throw new UsageError(`${path}: ${objection}`);
    claim(path, "is named for two outputs");
  }
}

function fill(file: number, content: FileContent, durable: boolean): void {
  try {
    const chunks = typeof content === "string" || content instanceof Uint8Array ? [content] : content;
    for (const chunk of chunks) writeFileSync(file, chunk);
    if (durable) fsyncSync(file);
  } finally {
    closeSync(file);
  }
}

function replace(path: string, content: FileContent, mode: number | undefined): void {
  const draft = join(dirname(path), `.tree-admm-${process.pid}-${Date.now()}.tmp`);
  const file = openSync(draft, "wx", mode);
  try {
    fill(file, content, true);
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
}

/** Writes a file whole or not at all. A device or a pipe is written to, not replaced. */
export function writeWhole(path: string, content: FileContent): void {
  try {
    const found = statSync(path, { throwIfNoEntry: false });
    if (found && !found.isFile()) fill(openSync(path, "w"), content, false);
    else replace(target(path), content, found?.mode);
  } catch (error) {
    throw fileFault(error, path);
  }
}

export function writeOrPrint(path: string | undefined, text: Text): void {
  if (path !== undefined) writeWhole(path, text);
  else for (const chunk of typeof text === "string" ? [text] : text) printDocument(chunk);
}
