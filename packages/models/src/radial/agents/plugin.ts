import { InputError, type Projection, Random } from "@tree-admm/core";
import type { AgentPlugin, Repair } from "@tree-admm/core/consensus";
import { lightestTree, warnOfBackend } from "../../shared/agent-trees.js";
import { compileFeeder } from "../feeder/feeder.js";
import { Equivalents } from "./equivalents.js";
import { prepareOwnRadial, replicatedRadial } from "./own-share.js";
import { Ports } from "./ports.js";
import { configurations, mergeParts, prepareRadial, readRadialData, refuseExtras } from "./share.js";
import { sweeper } from "./sweep.js";

const FEEDER = {
  iterations: 2000,
  /** The first and last ρ, in units of what it costs to open a loop, divided among the agents. */
  firstRho: 0.1,
  lastRho: 10,
  /** A link's penalty as a multiple of ρ. It is high since agreement has far to travel. */
  link: 10,
  resolution: 1e-3,
  /** How many randomized roundings each reduction gives, and how far their weights stray. */
  draws: 2,
  noise: 0.5,
  /** Every restart begins with all branches closed, so the later ones differ in ρ, by up to this factor. */
  stretch: 4,
};

/** Sums the projection weights, and each branch's w as its two ends have it, and rounds both to configurations. */
function roundingRepair(tree: Projection, ports: Ports): Repair {
  const m = tree.size;
  return {
    size: 2 * m,
    contribute({ relaxed, dual }, sum) {
      for (let e = 0; e < m; e++) sum[e] += dual[e] - relaxed[e];
      for (const e of ports.edge) sum[m + e] -= relaxed[e];
    },
    propose(sum, random, offer) {
      offer(lightestTree(tree, sum.subarray(0, m)));
      const openness = sum.subarray(m);
      offer(lightestTree(tree, openness));
      for (let draw = 0; draw < FEEDER.draws; draw++) {
        const noisy = openness.map((weight) => weight * Math.exp(FEEDER.noise * random.next()));
        offer(lightestTree(tree, noisy));
      }
    },
  };
}

export const radialAgents: AgentPlugin = {
  name: "radial",
  description: "Each agent holds the loads of its buses and the data of the branches at them",
  prepare: prepareRadial,
  prepareOwn: prepareOwnRadial,
  replicated: replicatedRadial,
  assemble: (shares) => mergeParts(shares[0], shares.map(readRadialData)),
  localize(share, context) {
    const { graph, settings, ignoreLimits } = context;
    if (settings.formulation !== undefined) {
      throw new InputError("a feeder's agents have one formulation only", settings.preset ? "preset" : "formulation");
    }
    if (settings.start === "random") throw new InputError("a feeder's agents start with every branch closed", "start");
    warnOfBackend(context);
    const data = readRadialData(share);
    const feeder = compileFeeder(mergeParts(share, [data]), ignoreLimits);
    refuseExtras(feeder);
    const ports = new Ports(share, feeder);
    const tree = configurations(graph, share.topology.joined, data);
    const { nodeCount, edgeCount } = graph;
    return {
      everyLink: true,
      restarts: 1,
      census() {
        const resistance = ports.edge.reduce((sum, e) => sum + feeder.r[e] / 2, 0);
        const load = feeder.scenarios.reduce(
          (sum, { weight, p, q }) => ports.buses.reduce((all, v) => all + weight * Math.hypot(p[v], q[v]), sum),
          0,
        );
        return Float64Array.of(resistance, load);
      },
      split([resistance, load], restart) {
        const loops = Math.max(1, edgeCount - nodeCount + share.topology.joined.length);
        const stretch = restart === 0 ? 1 : FEEDER.stretch ** (2 * new Random(settings.seed, restart).next() - 1);
        const unit = (stretch * ((resistance / loops) * (load / nodeCount) ** 2 || 1)) / share.agents;
        const flows = new Equivalents(feeder, ports, resistance / edgeCount || 1);
        return {
          start: new Float64Array(edgeCount).fill(1),
          shared: edgeCount,
          blocks: [{ projection: tree, weight: 1 }],
          convex: (weights) => flows.step(weights),
          exchange: flows,
          coupling: FEEDER.link,
          resolution: FEEDER.resolution,
          rho: [FEEDER.firstRho * unit, FEEDER.lastRho * unit],
          iterations: FEEDER.iterations,
          repair: roundingRepair(tree, ports),
        };
      },
      examine: sweeper(feeder, ports, (closed) => tree.contains(closed)),
    };
  },
};
