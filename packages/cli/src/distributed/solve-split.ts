import { assembleInstance, type Share, topologyGraph } from "@tree-admm/core/consensus";
import { createJob, solveLoaded } from "../commands/solve.js";
import { UsageError } from "../exit.js";
import type { SolveFlags } from "../flags/solve.js";
import { flagOf } from "../flags/values.js";
import { inFile } from "../input/blame.js";
import { interruptSignal } from "../interrupt.js";
import { backendName, secondsLeft } from "../job.js";
import { deliver } from "../output/deliver.js";
import { followProgress } from "../output/progress.js";
import { Registry } from "../plugins/registry.js";
import { runOverNats } from "./agents.js";
import { checkCombinations } from "./combinations.js";
import { loadShares } from "./share-files.js";

/** What `split` has settled for good. */
const FIXED_BY_SPLIT = [
  ...["agents", "model", "format", "cost", "nodeId", "sheet", "decimal", "encoding", "directed", "hops", "root"],
  ...["commodities", "maxDegree", "diameter", "terminal", "range", "traffic", "battery", "objective", "maxSwitching"],
];

function refuseWhatNeedsInstance(file: string, shares: readonly Share[], flags: SolveFlags): void {
  const part = `${file}: holds ${shares.length} of ${shares[0].agents} shares`;
  if (flags.nats === undefined) throw new UsageError(`${part}; name a folder with all, or reach the others by --nats`);
  const { report, writeBack, out = [] } = flags;
  if (report !== undefined || writeBack !== undefined || out.some((path) => /\.(csv|graphml|dot|gv)$/i.test(path))) {
    throw new UsageError(`${part}, which is too little for any output but the summary and JSON`);
  }
}

/** Coordinates agents whose data is elsewhere. Only they can evaluate a tree, and nothing central can polish it. */
async function coordinate(file: string, shares: readonly Share[], flags: SolveFlags): Promise<void> {
  checkCombinations(flags);
  refuseWhatNeedsInstance(file, shares, flags);
  const instance = { model: shares[0].model };
  const job = await createJob({ instance }, flags);
  const progress = await followProgress(flags);
  const watch = { signal: interruptSignal(), onProgress: progress.onProgress };
  const options = () => ({ ...job.options, ...watch, timeLimit: secondsLeft(job) });
  const forHosts = { backend: backendName(job), ignoreLimits: job.ignoreLimits };
  const result = await inFile(file, () => runOverNats(shares, options, flags, { job: forHosts })).finally(progress.end);
  const model = { graph: topologyGraph(shares[0].topology) };
  await deliver({ result, loaded: { file, instance, origins: new Map() }, model }, flags);
}

/** `solve` on the files that `split` wrote. */
export async function solveSplit(file: string, given: SolveFlags): Promise<void> {
  const flags = { ...given, distributed: true };
  const shares = await loadShares([file]);
  const stray = FIXED_BY_SPLIT.find((key) => Reflect.get(flags, key) !== undefined);
  if (stray) throw new UsageError(`${flagOf(stray)} cannot change the shares in ${file}; give it to split`);
  if (shares.length < shares[0].agents) return coordinate(file, shares, flags);
  const plugins = await (await Registry.load(flags.plugin)).agents();
  const instance = await inFile(file, () => assembleInstance(shares, plugins));
  return solveLoaded({ file, instance, origins: new Map() }, { ...flags, shares });
}
