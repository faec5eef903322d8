import { growingPenalty, type Run, type Splitting } from "@tree-admm/core";
import type { ExchangeTree } from "../exchange/exchange-tree.js";
import { PARAMETERS } from "../parameters.js";
import { RANGE } from "../schema.js";
import type { CurrentModel } from "./current-model.js";
import { flowRounding } from "./flow-rounding.js";
import { flowStep } from "./flow-step.js";
import { LEAST_RESISTANCE, type MeshFlow } from "./mesh-flow.js";

const { flow: FLOW } = PARAMETERS;

/** The mean resistance around the loops of a radial configuration. */
export function* meanLoopResistance(tree: ExchangeTree, closed: Uint8Array): Generator<void, number> {
  tree.load(closed);
  let total = 0;
  for (const tie of tree.ties) {
    tree.price(tie);
    total += tree.loopResistance;
    if (tree.work < PARAMETERS.work.perYield) continue;
    tree.work = 0;
    yield;
  }
  return total / tree.ties.length;
}

/** The default splitting: the projection onto spanning trees, and a step that costs one sparse Laplacian solve. */
export function flowSplitting(mesh: MeshFlow, model: CurrentModel, meanLoop: number, run: Run): Splitting {
  const { feeder, choices } = mesh;
  const { present, maxSwitching } = feeder;
  const { branches, edges, freeCount, coreBranches, loopCount } = choices;
  const largest = model.resistance.reduce((a, b) => Math.max(a, b), RANGE.least);
  const resistance = model.resistance.map((value) => Math.max(value, LEAST_RESISTANCE * largest));
  const scatter = () => Math.exp(FLOW.kappa.scatter * (run.random.next() - 0.5));
  const free = branches.subarray(0, freeCount);
  const kappa = Float64Array.from(free, (e) => resistance[e] + FLOW.kappa.share * meanLoop * scatter());
  for (const e of coreBranches) mesh.conductance[e] = 1 / resistance[e];
  mesh.draw(model.drawn);
  mesh.solve();
  const meshedCost = coreBranches.reduce<number>((sum, e) => sum + resistance[e] * mesh.square[e], 0);
  const unit = Math.max(meshedCost, RANGE.least) / loopCount;
  const cap = { multiplier: 0 };
  const closedNow = present.reduce((sum, closed) => sum + closed, 0);
  const round = flowRounding(choices, run);
  const sizeClass = Math.ceil(feeder.graph.nodeCount / FLOW.stride.buses);
  const stride = Math.min(FLOW.stride.longest, run.settings.polish ? Infinity : sizeClass);
  let trees = 0;
  return {
    blocks: [choices.projection],
    edges,
    convex: flowStep(choices, mesh, { present, resistance, kappa, cap }),
    penalty: growingPenalty(FLOW.penalty.from * unit, FLOW.penalty.to * unit, FLOW.iterations),
    iterations: FLOW.iterations,
    start: "ones",
    initialize(relaxed, dual, rho) {
      // From 0 the multipliers would need an iteration for each branch of a loop to tell busy ones from idle ones.
      for (let i = 0; i < freeCount; i++) {
        const pull = (Math.min(relaxed[i], 1) * kappa[i] * mesh.square[branches[i]]) / rho;
        dual[i] = (-FLOW.firstDual * pull) / (FLOW.firstDual + pull);
      }
    },
    promising: () => trees++ % stride === 0,
    repair: ({ discrete, iteration }) => {
      if (iteration % stride === 0) round((i) => mesh.square[branches[i]]);
      if (maxSwitching === Infinity) return;
      const operations = edges.reduce((sum, e, i) => sum + discrete[i] * (1 - 2 * present[e]), closedNow);
      const raised = Math.max(cap.multiplier * FLOW.capFactor, FLOW.penalty.from * unit);
      cap.multiplier = operations > maxSwitching ? raised : cap.multiplier / FLOW.capFactor;
    },
  };
}
