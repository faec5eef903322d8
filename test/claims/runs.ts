// Seeded searches on small instances, whole and cut short, with each claim held against the exact truth.
import { InputError, Random, Search } from "@tree-admm/core";
import { solveDistributed } from "@tree-admm/core/consensus";
import { createModel } from "@tree-admm/models";
import { agentPlugins } from "@tree-admm/models/agents";
import { backendPlugins } from "@tree-admm/qp-backends";
import { COST_KINDS, drawGraph, drawPieces, pick } from "./draw.js";
import { approximate, exact } from "./exact.js";
import { drawQuadratic, drawRadial, drawSensor } from "./models.js";
import { drawHop, drawLoads, drawNetwork } from "./network.js";
import { checkProjection } from "./projections.js";
import { drawSteiner } from "./steiner.js";

/** The models that agents can solve. */
const SHARED = [drawHop, drawNetwork, drawNetwork, drawRadial, drawQuadratic];
const MODELS = {
  hop: drawHop,
  network: drawNetwork,
  loads: drawLoads,
  steiner: drawSteiner,
  sensor: drawSensor,
  radial: drawRadial,
  quadratic: drawQuadratic,
  pieces: (random, cost) => pick(random, [...SHARED, drawSteiner])(random, cost, drawPieces),
  agents(random, cost) {
    const subject = pick(random, SHARED)(random, cost, pick(random, [drawGraph, drawPieces]));
    return { ...subject, byAgents: true };
  },
};
export const SUBJECTS = [
  "hop",
  "network",
  "steiner",
  "sensor",
  "radial",
  "quadratic",
  "projections",
  "loads",
  "pieces",
  "agents",
];
const KINDS = Object.entries(COST_KINDS);
const CUT_SHORT_RUNS = 7;
/** Far more than a whole search of a small instance takes, so that one that hangs ends undecided. */
const MOST_SLICES = 5000;
/** The same for one call of a MILP solver. */
const MOST_SOLVER_SECONDS = 10;

const [native, highs, glpk, scs] = await Promise.all(backendPlugins.map(({ load }) => load()));

/** One instance's runs: how many were made, and the false claims, crashes and undecided ends among them. */
export async function checkSeed(name, seed) {
  const random = new Random(seed, SUBJECTS.indexOf(name));
  const [kind, makeCost] = KINDS[seed % KINDS.length];
  const cost = makeCost(random);
  const { runs, faults } =
    name in MODELS ? await checkModel(MODELS[name](random, cost), random) : checkProjection(random, cost);
  return { runs, faults: faults.map((fault) => `${name}, seed ${seed} (${kind}): ${fault}`) };
}

export function instanceOf(name, seed) {
  const random = new Random(seed, SUBJECTS.indexOf(name));
  return MODELS[name](random, KINDS[seed % KINDS.length][1](random)).instance;
}

async function checkModel(subject, random) {
  const feasible = subject.sets
    .map((list) => ({ list, ...subject.evaluate(list) }))
    .filter(({ value }) => value !== undefined)
    .sort((a, b) => Number(a.value > b.value) - Number(a.value < b.value));
  const runnerUp = feasible.find(({ value }) => value > feasible[0].value);
  const plans = subject.byAgents
    ? [false, true].map((polish) => drawAgentPlan(polish, random))
    : [{ whole: true }, ...Array.from({ length: CUT_SHORT_RUNS }, () => drawPlan(subject, runnerUp, random))];
  const faults = [];
  let runs = 0;
  for (const plan of plans) {
    const describe = (fault) =>
      `${fault}; ${JSON.stringify(plan, (key, value) => (key === "backend" || key === "milp" ? value?.name : value))}`;
    try {
      const result = await (subject.byAgents ? searchByAgents : search)(subject, plan);
      faults.push(...Array.from(falseClaims(subject, feasible[0], result), describe));
      const undecided = result.status === "unknown" || (result.status === "feasible" && !subject.mayKeepGap);
      if (plan.whole && undecided) faults.push(describe(`ends ${result.status}`));
      runs++;
    } catch (error) {
      // Not every formulation or exact method applies to every instance, nor can agents keep every limit.
      if (error instanceof InputError && ["formulation", "exact", "maxSwitching"].includes(error.place)) continue;
      faults.push(describe(`throws ${error.stack.split("\n", 3).join()}`));
    }
  }
  return { runs, faults };
}

/** False bounds hide behind good trees, so a run gets little means to find them, and often starts from the runner-up. */
function drawPlan({ formulations, proofOdds, needsBackend, onBackends }, runnerUp, random) {
  const rarely = (odds) => random.below(odds) === 0;
  const formulation = formulations && rarely(4) ? pick(random, formulations) : undefined;
  const onBackend = needsBackend || formulation === "flow" || (onBackends && rarely(12));
  const milp = proofOdds && rarely(proofOdds) ? pick(random, [highs, highs, glpk]) : undefined;
  return {
    seed: random.below(1000),
    slices: milp ? MOST_SLICES : pick(random, [2, 5, 12, 30, 80]),
    restarts: 1 + random.below(2),
    maxIterations: pick(random, onBackend ? [0, 1, 3] : [0, 1, 3, 10]),
    polish: rarely(5),
    repair: rarely(2),
    start: rarely(3) ? undefined : runnerUp?.list,
    formulation,
    backend: onBackend ? (needsBackend || !rarely(10) ? native : pick(random, [highs, scs])) : undefined,
    milp,
  };
}

function drawAgentPlan(polish, random) {
  return {
    seed: random.below(1000),
    agents: pick(random, [undefined, 2, 3]),
    maxIterations: pick(random, [1, 5, 20]),
    polish,
  };
}

async function searchByAgents({ instance, needsBackend }, plan) {
  const environment = { backend: needsBackend ? native : undefined, warn() {} };
  const model = createModel(instance, environment);
  try {
    return await solveDistributed(instance, { ...plan, ...environment }, { plugins: agentPlugins, model, environment });
  } finally {
    model.dispose?.();
  }
}

async function search({ instance, needsBackend }, { whole, slices = MOST_SLICES, start, milp, ...options }) {
  const backend = options.backend ?? (needsBackend ? native : undefined);
  const model = createModel(instance, { backend, warn() {} });
  const { tail, head, ids } = model.graph;
  const edges = start?.map((e) => ({ row: e + 1, from: ids[tail[e]], to: ids[head[e]] }));
  const settings = {
    ...options,
    backend,
    start: edges && { edges },
    exact: Boolean(milp),
    milp: milp && ((program, request) => milp.solveMilp(program, { ...request, timeLimit: MOST_SOLVER_SECONDS })),
    warn() {},
  };
  const searching = new Search(whole ? model : withoutEnumeration(model), settings);
  for (let slice = 1; searching.advance() && slice < slices; ) slice++;
  await searching.prove();
  const result = searching.result();
  model.dispose?.();
  return result;
}

/** Enumeration would settle these instances before the bounds could go wrong. */
function withoutEnumeration(model) {
  const plan = (run) => {
    const strategy = model.plan(run);
    const get = (_, key) => (key === "candidates" ? undefined : (strategy[key]?.bind?.(strategy) ?? strategy[key]));
    return new Proxy({}, { get });
  };
  return Object.create(model, { plan: { value: plan } });
}

function* falseClaims({ instance, evaluate, accuracy = 0, absoluteAccuracy = 0 }, best, result) {
  const { status, objective, bound, edges } = result;
  if (status === "infeasible" && best) yield `called infeasible: ${result.reason}`;
  const found = status === "optimal" || status === "feasible" ? evaluate(edges.map(({ row }) => row - 1)) : undefined;
  if (found === null) yield `its ${status} tree is not feasible`;
  if (!best) return;
  const rounding = (4 * Number.EPSILON + accuracy) * Math.max(best.magnitude, found?.magnitude ?? 0) + absoluteAccuracy;
  const optimum = approximate(best.value);
  if (bound !== null && approximate(exact(bound) - best.value) > rounding)
    yield `the bound ${bound} is above ${optimum}`;
  if (!found) return;
  if (Math.abs(approximate(exact(objective) - found.value)) > rounding) {
    yield `the objective ${objective} is really ${approximate(found.value)}`;
  }
  // The manual's tolerance, which no forced constant widens.
  const smallest = Math.min(...(instance.edges ?? []).map(({ cost }) => Math.abs(cost) || Infinity));
  const inCents = instance.edges?.every(
    ({ cost }) => cost < 1e13 && Number(cost.toFixed(2)) === cost && cost % 1 !== 0,
  );
  const tolerance = Math.min(1e-9 * Math.abs(optimum), 1e-3 * smallest, inCents ? 0.005 : Infinity);
  if (status === "optimal" && approximate(found.value - best.value) > rounding + tolerance) {
    yield `${objective} is called optimal against ${optimum}`;
  }
}
