import { existsSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "@tree-admm/core";
import { type AgentPlugin, addNoise, noisyShare, parseShare, type Share } from "@tree-admm/core/consensus";
import { UsageError } from "../exit.js";
import { fileFault, inFile } from "../input/blame.js";
import { readSource } from "../input/source.js";
import { jsonText } from "../output/json.js";

export const shareFileName = (agent: number): string => `agent-${agent}.json`;

export function shareFilesIn(folder: string): string[] {
  return readdirSync(folder)
    .filter((name) => /^agent-\d+\.json$/.test(name))
    .map((name) => join(folder, name));
}

export function shareFilesAt(path: string): string[] {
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
    throw new InputError("is not JSON, so not a file of an agent");
  }
}

interface WantedNoise {
  readonly scale: number;
  readonly plugins: readonly AgentPlugin[];
}

/** Fresh noise at each start could be averaged away. So the first draw is kept beside the share, and always used. */
async function withKeptNoise(file: string, share: Share, wanted?: WantedNoise): Promise<Share> {
  const kept = `${file}.noise`;
  let known = share;
  if (!share.noise && existsSync(kept)) {
    const { text } = await readSource(kept);
    known = await inFile(kept, () => parseShare({ ...share, noise: parseJson(text) }));
    if (!known.noise?.steps) throw new UsageError(`${kept}: steps: is missing`);
  }
  if (!wanted) return known;
  const noisy = await inFile(
    file,
    () => addNoise(known, wanted.scale, wanted.plugins),
    new Map([["noise", "--noise"]]),
  );
  await inFile(known === share ? file : kept, () => noisyShare(noisy, wanted.plugins));
  try {
    if (noisy !== known)
      writeFileSync(kept, jsonText({ formatVersion: 1, ...noisy.noise }), { flag: "wx", mode: 0o600, flush: true });
  } catch (error) {
    throw fileFault(error, kept);
  }
  return noisy;
}

/** The shares in these files and folders, in the agents' order. They must be of one split. */
export async function loadShares(paths: readonly string[], noise?: WantedNoise): Promise<Share[]> {
  const shares = new Map<number, Share>();
  let first: { file: string; share: Share } | undefined;
  for (const file of paths.flatMap(shareFilesAt)) {
    const { text } = await readSource(file);
    const share = await withKeptNoise(file, await inFile(file, () => parseShare(parseJson(text))), noise);
    first ??= { file, share };
    if (share.fingerprint !== first.share.fingerprint) {
      throw new UsageError(`${file}: is not of the same split as ${first.file}`);
    }
    // One copy of the topology serves all.
    shares.set(share.agent, { ...share, topology: first.share.topology });
  }
  return [...shares.values()].sort((a, b) => a.agent - b.agent);
}
