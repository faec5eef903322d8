import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "@tree-admm/core";
import { parseShare, type Share } from "@tree-admm/core/consensus";
import { UsageError } from "../exit.js";
import { fileFault, inFile } from "../input/blame.js";
import { readSource } from "../input/source.js";

export const shareFileName = (agent: number): string => `agent-${agent}.json`;

export function shareFilesIn(folder: string): string[] {
  return readdirSync(folder)
    .filter((name) => /^agent-\d+\.json$/.test(name))
    .map((name) => join(folder, name));
}

function expand(path: string): string[] {
  try {
    const files = statSync(path).isDirectory() ? shareFilesIn(path) : [path];
    if (files.length > 0) return files;
  } catch (error) {
    throw fileFault(error, path);
  }
  throw new UsageError(`${path}: is a folder without shares (${shareFileName(0)}, …); the command split writes them`);
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new InputError("is not JSON, so not an agent's share");
  }
}

/** The shares in these files and folders, in the agents' order. They must be of one split. */
export async function loadShares(paths: readonly string[]): Promise<Share[]> {
  const shares = new Map<number, Share>();
  let first: { file: string; share: Share } | undefined;
  for (const file of paths.flatMap(expand)) {
    const { text } = await readSource(file);
    const share = await inFile(file, () => parseShare(parseJson(text)));
    first ??= { file, share };
    if (share.fingerprint !== first.share.fingerprint) {
      throw new UsageError(`${file}: is not of the same split as ${first.file}`);
    }
    // One copy of the topology serves all.
    shares.set(share.agent, { ...share, topology: first.share.topology });
  }
  return [...shares.values()].sort((a, b) => a.agent - b.agent);
}
