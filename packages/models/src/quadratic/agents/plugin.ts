import { InputError, warnOnce } from "@tree-admm/core";
import type { AgentPlugin, LocalContext, LocalProblem, Share } from "@tree-admm/core/consensus";
import { roundFlows } from "../../shared/agent-flows.js";
import { lightestTree, writeStart } from "../../shared/agent-trees.js";
import { mapEdgeCosts } from "../../shared/own-data.js";
import { quadraticEvaluator } from "../evaluator.js";
import { Propagation } from "../propagation.js";
import { prepareProjection } from "../trees.js";
import { prepareOwnQuadratic, prepareQuadratic } from "./divide.js";
import { localQuadratic } from "./local-problem.js";
import { localStep } from "./local-step.js";
import { mergeParts, readQuadraticData } from "./share.js";
import { SharedValues } from "./shared-values.js";

const PARAMETERS = {
  iterations: 200,
  /** The first and last ρ, in mean coefficients of the objective divided among the agents. */
  firstRho: 0.1,
  lastRho: 3,
  /** The penalty of all an agent's links together, as a multiple of ρ. */
  links: 2,
  /** The batches of the exchange search: so many, and so many more for each node. */
  exchanges: 50,
  exchangesPerNode: 30,
};

function localize(share: Share, context: LocalContext): LocalProblem {
  const { backend, settings, warn = warnOnce } = context;
  const { agent, agents, neighbours } = share;
  if (settings.formulation !== undefined) {
    throw new InputError(
      "a quadratic model's agents have one formulation only",
      settings.preset ? "preset" : "formulation",
    );
  }
  if (!backend) throw new InputError("the quadratic model needs one from @tree-admm/qp-backends", "backend");
  const local = localQuadratic(share);
  const { structure, partner, shared } = local;
  const { program, relaxation, graph } = structure.problem;
  const m = graph.edgeCount;
  const projection = prepareProjection(structure.problem, context);
  const propagation = new Propagation(structure, partner);
  const evaluator = quadraticEvaluator(structure, backend, warn, propagation);
  const { start } = program.constraints;
  const used = Uint8Array.from(shared, (j) => Number(start[j + 1] > start[j]));
  // What an edge carries is the variables that are 0 without it. All agents know a stated flow's, so one end counts those.
  const { switchedBy } = structure.separable;
  const named = m + (structure.problem.instance.variables?.length ?? 0);
  const counts = (j: number): boolean => j < named || share.topology.owner[graph.tail[switchedBy[j]]] === agent;
  const carried = [...switchedBy.keys()].filter((j) => switchedBy[j] >= 0 && counts(j));
  return {
    everyLink: true,
    restarts: 1,
    census: () =>
      Float64Array.of([...program.linear, ...program.hessian.value].reduce((sum, value) => sum + Math.abs(value), 0)),
    split([size], restart, meanLinks) {
      const start = new Float64Array(m + shared.length);
      const unit = (size / m || 1) / agents;
      const point = new Float64Array(relaxation.linear.length);
      writeStart(projection, settings, restart, start);
      return {
        start,
        shared: start.length,
        blocks: [{ projection, weight: 1 }],
        convex: (weights) => localStep(local, weights, point, backend),
        // It sends nothing, but puts the agent's own variables into checkpoints.
        exchange: { state: point, advance() {}, tell: () => new Float64Array(0), hear() {} },
        coupling: PARAMETERS.links / Math.max(1, meanLinks),
        resolution: 0,
        rho: [PARAMETERS.firstRho * unit, PARAMETERS.lastRho * unit],
        iterations: PARAMETERS.iterations,
        exchanges: PARAMETERS.exchanges + PARAMETERS.exchangesPerNode * graph.nodeCount,
        repair: {
          size: 2 * m,
          contribute({ relaxed, dual }, sum) {
            for (let e = 0; e < m; e++) sum[e] += 0.5 + dual[e] - relaxed[e];
            for (const j of carried) sum[m + switchedBy[j]] += Math.abs(point[j]);
          },
          propose(sum, random, offer) {
            const flows = sum.subarray(m);
            offer(lightestTree(projection, sum.subarray(0, m)));
            if (flows.some((flow) => flow > 0)) roundFlows(projection, flows, random, offer);
          },
        },
      };
    },
    examine(trees, iterate) {
      const masks = trees.map((tree) => tree.toMask(m));
      const exchange = new SharedValues(
        { propagation, shared, used, agent, agents, neighbours },
        masks,
        iterate?.relaxed.subarray(m),
      );
      return {
        exchange,
        pending: () => exchange.pending,
        part(tree) {
          // Agent 0 answers for the set, and for the node costs that come with it.
          if (agent === 0 && !projection.contains(masks[tree])) return { objective: Infinity, violation: Infinity };
          const { objective, violation } = evaluator.evaluate(masks[tree], exchange.valuesOf(tree));
          const nodeCost = agent === 0 ? (projection.nodeCost?.(masks[tree]) ?? 0) : 0;
          return { objective: objective + nodeCost, violation: violation + exchange.mismatch[tree] };
        },
      };
    },
  };
}

export const quadraticAgents: AgentPlugin = {
  name: "quadratic",
  description: "Each agent holds the costs of its edges, and the constraints and terms around its nodes",
  prepare: prepareQuadratic,
  prepareOwn: prepareOwnQuadratic,
  assemble: (shares) => mergeParts(shares[0], new Map(shares.map((share) => [share.agent, readQuadraticData(share)]))),
  replicated(share) {
    const { common, sharedFlows, edges } = readQuadraticData(share);
    return { common: [common, sharedFlows], edges: new Map(edges.map(({ edge, cost }) => [edge, cost])) };
  },
  mapCosts: (share, change) => mapEdgeCosts(readQuadraticData(share), change),
  localize,
};
