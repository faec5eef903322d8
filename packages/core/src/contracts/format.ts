import type { Result } from "../result/result.js";
import type { Instance } from "./model.js";

/** A file's content. */
export interface Source {
  /** The file's name; a hint only. */
  readonly name: string;
  readonly bytes: Uint8Array;
  /** The bytes decoded, without a byte-order mark. */
  readonly text: string;
}

export interface ReadOptions {
  /** The attribute or column that holds the costs. */
  readonly cost?: string;
  /** The model that the caller means to solve, for a file that suits several. */
  readonly model?: string;
  /** Reads edges as arcs where the file does not say. */
  readonly directed?: boolean;
  /** Receives what the user should know about how the file was read. */
  readonly warn?: (message: string) => void;
}

export interface FormatPlugin {
  readonly name: string;
  readonly description: string;
  /** Whether the content looks like this format. Cheap, and never throws. */
  detect(source: Source): boolean;
  /** Throws `InputError` with the place and the cause. */
  read(source: Source, options: ReadOptions): Instance | Promise<Instance>;
  /** The source's text with the result's configuration in place of its own, and all else unchanged. */
  writeBack?(source: Source, result: Result): string;
}
