import { backendName, secondsLeft } from "@tree-admm/cluster/jobs";
import { assembleInstance, type Share } from "@tree-admm/core/consensus";
import { mapFlags, readFlags } from "@tree-admm/formats/flags";
import { flagOf } from "@tree-admm/models/catalog";
import { UsageError } from "../exit.js";
import { flagsOf } from "../flags/declared.js";
import type { SolveFlags } from "../flags/solve.js";
import { inFile } from "../input/blame.js";
import type { Loaded } from "../input/instance.js";
import { createJob } from "../input/job.js";
import { deliver } from "../output/deliver.js";
import { followSearch } from "../output/progress.js";
import { loadRegistry } from "../plugins.js";
import { runOverNats } from "./agents.js";
import { checkCombinations } from "./combinations.js";
import { loadShares } from "./share-files.js";
import { answerOfTopology } from "./topology-answer.js";

/** What `split` has settled for good, besides the models' flags. */
const FIXED_BY_SPLIT = ["agents", "model", ...[...readFlags, ...mapFlags].map(({ name }) => name)];

function refuseWhatNeedsInstance(file: string, shares: readonly Share[], flags: SolveFlags): void {
  const part = `${file}: holds ${shares.length} of ${shares[0].agents} shares`;
  if (flags.nats === undefined) throw new UsageError(`${part}; name a folder with all, or reach the others by --nats`);
  const { report, writeBack, out = [] } = flags;
  if (report !== undefined || writeBack !== undefined || out.some((path) => /\.geojson$/i.test(path))) {
    throw new UsageError(`${part}, which is too little for a report, a map or a copy of the input`);
  }
}

/** Coordinates agents whose data is elsewhere. Only they can evaluate a tree, and nothing central can polish it. */
async function coordinate(file: string, shares: readonly Share[], flags: SolveFlags): Promise<void> {
  checkCombinations(flags);
  refuseWhatNeedsInstance(file, shares, flags);
  const instance = { model: shares[0].model };
  const job = await createJob(instance, flags);
  const declaration = (await loadRegistry(flags.plugin)).declarations().find(({ name }) => name === instance.model);
  const forHosts = { job: { backend: backendName(job, declaration), ignoreLimits: job.ignoreLimits } };
  const { result } = await followSearch(flags, (watch) =>
    inFile(
      file,
      () => runOverNats(shares, () => ({ ...job.options, ...watch, timeLimit: secondsLeft(job) }), flags, forHosts),
      new Map([["noise", "--noise"]]),
    ),
  );
  await deliver(answerOfTopology(result, shares[0]), flags);
}

type SolveLoaded = (loaded: Loaded, flags: SolveFlags) => Promise<void>;

/** `solve` on the files that `split` wrote. With all the shares at hand, `solveWhole` takes their instance. */
export async function solveSplit(file: string, given: SolveFlags, solveWhole: SolveLoaded): Promise<void> {
  const flags = { ...given, distributed: true };
  const [shares, registry] = [await loadShares([file]), await loadRegistry(flags.plugin)];
  const declared = flagsOf(registry.declarations()).flatMap(({ name, environment }) => (environment ? [] : name));
  const stray = [...FIXED_BY_SPLIT, ...declared].find((key) => Reflect.get(flags, key) !== undefined);
  if (stray) throw new UsageError(`${flagOf(stray)} cannot change the shares in ${file}; give it to split`);
  if (shares.length < shares[0].agents) return coordinate(file, shares, flags);
  const instance = await inFile(file, async () => assembleInstance(shares, await registry.agents()));
  return solveWhole({ file, instance, origins: new Map() }, { ...flags, shares });
}
