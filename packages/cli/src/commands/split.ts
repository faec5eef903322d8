import { randomBytes } from "node:crypto";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { InfeasibleError } from "@tree-admm/core";
import { type AgentPlugin, addNoise, type Share, splitInstance } from "@tree-admm/core/consensus";
import { ownShare } from "../distributed/own-share.js";
import { shareFileName, shareFilesIn } from "../distributed/share-files.js";
import { ExitCode, UsageError } from "../exit.js";
import type { SplitFlags } from "../flags/distributed.js";
import { fileFault, fileLabel, inFile } from "../input/blame.js";
import { loadInstance } from "../input/instance.js";
import { checkOutputs, writeWhole } from "../output/files.js";
import { jsonText } from "../output/json.js";
import { counted } from "../output/numbers.js";
import { print, printError } from "../output/terminal.js";
import { loadRegistry } from "../plugins.js";

function writeShares(shares: readonly Share[], folder: string, input: string): void {
  const paths = shares.map(({ agent }) => join(folder, shareFileName(agent)));
  try {
    mkdirSync(folder, { recursive: true });
    const expected = Array.from({ length: shares[0].agents }, (_, agent) => join(folder, shareFileName(agent)));
    const stale = shareFilesIn(folder).find((path) => !expected.includes(path));
    if (stale)
      throw new UsageError(`${stale}: is left from a split with more agents; remove it or name another folder`);
  } catch (error) {
    throw fileFault(error, folder);
  }
  checkOutputs(paths, [input]);
  for (const [i, share] of shares.entries()) writeWhole(paths[i], jsonText(share));
}

async function splitWhole(file: string, flags: SplitFlags, plugins: readonly AgentPlugin[]): Promise<Share[]> {
  if (flags.agent !== undefined)
    throw new UsageError("--agent needs --common; for the number of regions, give --agents");
  const { instance, origins } = await loadInstance(file, flags);
  const shares = await inFile(
    file,
    () => splitInstance(instance, plugins, flags.agents),
    new Map([...origins, ["agents", "--agents"]]),
  );
  if (flags.noise === undefined) return shares;
  // The usual one is a hash of the true costs, against which every owner could test guesses.
  const fingerprint = randomBytes(8).toString("hex");
  return shares.map((share) => ({ ...share, fingerprint }));
}

export async function split(file: string, flags: SplitFlags): Promise<void> {
  const plugins = await (await loadRegistry(flags.plugin)).agents();
  try {
    const shares =
      flags.common === undefined
        ? await splitWhole(file, flags, plugins)
        : [await ownShare(file, flags.common, flags, plugins)];
    const { noise } = flags;
    const hide = () => shares.map((share) => (noise === undefined ? share : addNoise(share, noise, plugins)));
    writeShares(await inFile(file, hide, new Map([["noise", "--noise"]])), flags.out, file);
    print([`Wrote ${counted(shares.length, "share")} to ${flags.out}`]);
  } catch (error) {
    if (!(error instanceof InfeasibleError)) throw error;
    printError(`${fileLabel(file)}: is infeasible: ${error.message}`);
    process.exitCode = ExitCode.infeasible;
  }
}
