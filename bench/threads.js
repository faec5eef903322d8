// What a second thread gains: the same rounds of 100 agents in less time, and more restarts in the same time.
import { availableParallelism } from "node:os";
import { solveOnThreads, solveSharesOnThreads } from "@tree-admm/cluster/threads";
import { solveShares, splitInstance } from "@tree-admm/core/consensus";
import { agentPlugins } from "@tree-admm/models/agents";
import { generateRandomGraph, hopPlugin } from "@tree-admm/models/hop";
import { figure, median, printTable } from "./table.js";

const THREADS = availableParallelism() >= 4 ? [1, 2, 4] : [1, 2];
const worker = (name) => new URL(`./threads/${name}.js`, import.meta.url);

async function timeAgents(shares, threads, options) {
  const context = { plugins: agentPlugins };
  const began = performance.now();
  // The peer is the in-process transport. The threads' start counts against them.
  const result = await (threads === 1
    ? solveShares(shares, options, context)
    : solveSharesOnThreads(shares, options, { ...context, threads, worker: worker("agents") }));
  return { seconds: (performance.now() - began) / 1e3, tree: JSON.stringify(result.edges), ...result.distributed };
}

async function benchAgents(quick) {
  const options = { maxIterations: quick ? 20 : 2000, restarts: 1, tolerance: 0, polish: false };
  const rows = [];
  for (const density of quick ? [0.1] : [0.1, 0.5]) {
    const instance = generateRandomGraph({ nodes: 100, density, commodities: 5, hops: 4, seed: 1 });
    const shares = splitInstance(instance, agentPlugins);
    const runs = THREADS.map(() => []);
    for (let repeat = 0; repeat < (quick ? 1 : 3); repeat++) {
      for (const [i, threads] of THREADS.entries()) runs[i].push(await timeAgents(shares, threads, options));
    }
    if (new Set(runs.flat().map(({ tree }) => tree)).size > 1) throw new Error("the threads changed the tree");
    const seconds = runs.map((repeats) => median(repeats.map((run) => run.seconds)));
    for (const [i, threads] of THREADS.entries()) {
      rows.push([
        instance.edges.length,
        runs[i][0].rounds,
        threads,
        figure(seconds[i]),
        figure(seconds[0] / seconds[i]),
      ]);
    }
  }
  printTable(
    "100 agents on threads, ending on the same tree",
    ["Edges", "Rounds", "Threads", "Seconds", "Speed-up"],
    rows,
  );
}

async function benchRestarts(quick) {
  const instance = generateRandomGraph({ nodes: 200, density: 0.2, commodities: 10, hops: 4, seed: 1 });
  const options = { timeLimit: quick ? 0.5 : 5 };
  const rows = [];
  for (const threads of THREADS) {
    const problem = { model: hopPlugin.create(instance, {}), options };
    const result = await solveOnThreads(problem, { threads, worker: worker("restarts"), job: instance });
    rows.push([threads, result.iterations, result.objective?.toFixed(4) ?? "–", result.bound?.toFixed(4) ?? "–"]);
  }
  printTable(
    `Restarts on threads: 200 nodes, ${options.timeLimit} s`,
    ["Threads", "Iterations", "Objective", "Bound"],
    rows,
  );
}

export default async function ({ quick }) {
  await benchAgents(quick);
  await benchRestarts(quick);
}
