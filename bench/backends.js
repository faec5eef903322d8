// The QP backends on the flow formulation's convex steps, and the published method at its full size.
import { execFileSync } from "node:child_process";
import { solve } from "@tree-admm/models";
import { generateRandomGraph } from "@tree-admm/models/hop";
import { backendPlugins } from "@tree-admm/qp-backends";
import { figure, printTable } from "./table.js";

/** The most by which any variable, all in [0, 1], should miss the exact step. */
const ACCURACY = 1e-3;
const TOLERANCES = [1e-3, 3e-4, 1e-4, 3e-5, 1e-5, 3e-6, 1e-6];
/** A peer need reach the accuracy only on this many first steps; native must on all. */
const TRIAL_STEPS = 2;
const SECONDS_PER_PEER = 80;

const load = (name) => backendPlugins.find((plugin) => plugin.name === name).load();
const flowInstance = (nodes, density) => generateRandomGraph({ nodes, density, commodities: 5, hops: 3, seed: 1 });
const paperOptions = (backend, maxIterations) => ({ preset: "paper", backend, maxIterations, tolerance: 0 });

function cpuSeconds(since) {
  const { user, system } = process.cpuUsage(since);
  return (user + system) / 1e6;
}

/** Runs the published method with exact steps and keeps them, so that every backend gets the very same programs. */
async function record(instance, iterations) {
  const native = await load("native");
  const recording = { steps: [] };
  const prepare = (program) => {
    const solver = native.prepare(program);
    recording.program = program;
    return {
      solve(request, x) {
        const status = solver.solve({ ...request, tolerance: native.capabilities.finestTolerance }, x);
        recording.steps.push({ linear: request.linear.slice(), rho: request.rho, exact: x.slice() });
        return status;
      },
      dispose: () => solver.dispose(),
    };
  };
  await solve(instance, paperOptions({ ...native, prepare }, iterations));
  return recording;
}

/** One solver takes the steps in order, each from the last. The time includes its preparation. */
function replay(backend, program, steps, tolerance) {
  const began = process.cpuUsage();
  const solver = backend.prepare(program);
  const x = new Float64Array(program.linear.length);
  let error = 0;
  let done = 0;
  for (const { linear, rho, exact } of steps) {
    const status = solver.solve({ linear, rho, tolerance, timeLimit: SECONDS_PER_PEER - cpuSeconds(began) }, x);
    if (status !== "solved" && status !== "inaccurate") break;
    for (let j = 0; j < x.length; j++) error = Math.max(error, Math.abs(x[j] - exact[j]));
    done++;
  }
  solver.dispose();
  return { name: backend.name, tolerance, seconds: cpuSeconds(began), error, done };
}

/** All steps at the loosest tolerance that reaches the accuracy on the first `trialSteps`. */
function measure(backend, { program, steps }, trialSteps) {
  const trial = steps.slice(0, trialSteps);
  const accurate = (tolerance) => replay(backend, program, trial, tolerance).error <= ACCURACY;
  return replay(backend, program, steps, TOLERANCES.find(accurate) ?? TOLERANCES.at(-1));
}

async function compare(nodes, peers, iterations) {
  const recording = await record(flowInstance(nodes, 1), iterations);
  const { length } = recording.steps;
  const results = [measure(await load("native"), recording, length)];
  for (const name of peers) results.push(measure(await load(name), recording, TRIAL_STEPS));
  return results.map(({ name, tolerance, seconds, error, done }) => [
    nodes,
    recording.program.linear.length,
    name,
    tolerance.toExponential(),
    error.toExponential(1),
    `${done} of ${length}`,
    figure(seconds),
    `${done < length ? "over " : ""}${figure(seconds / results[0].seconds)}`,
  ]);
}

/** Meant for a process of its own, whose peak memory it reports. */
export async function printPaperRun(nodes, iterations) {
  const instance = flowInstance(nodes, 0.5);
  const result = await solve(instance, paperOptions(await load("native"), iterations));
  const figures = [result.seconds, cpuSeconds(), process.resourceUsage().maxRSS / 1024].map(figure);
  console.log(JSON.stringify([nodes, instance.edges.length, result.iterations, ...figures]));
}

function paperRun(nodes, iterations) {
  const script = `import(${JSON.stringify(import.meta.url)}).then((m) => m.printPaperRun(${nodes}, ${iterations}))`;
  return JSON.parse(execFileSync(process.execPath, ["--eval", script], { encoding: "utf8" }));
}

export default async function ({ quick }) {
  const rows = quick
    ? await compare(12, ["highs", "scs"], 5)
    : [...(await compare(25, ["highs", "scs"], 50)), ...(await compare(50, ["scs"], 50))];
  printTable(
    "QP backends: convex steps of the flow formulation (complete graph, 5 commodities)",
    ["Nodes", "Variables", "Backend", "Tolerance", "Largest error", "Steps done", "CPU s", "× native"],
    rows,
  );
  printTable(
    "The published method on native (density 0.5, 5 commodities)",
    ["Nodes", "Edges", "Iterations", "Seconds", "CPU s", "Peak MiB"],
    [quick ? paperRun(15, 10) : paperRun(100, 100)],
  );
}
