import { adjacency, type Graph, InputError, ProgramBuilder, type QuadraticProgram } from "@tree-admm/core";
import type { AgentSettings, LocalProblem } from "@tree-admm/core/consensus";
import { arborescence, binary } from "@tree-admm/projections";
import { writeStart } from "../../shared/agent-trees.js";
import { costUnitPart } from "./cost-unit.js";
import type { LocalData } from "./local-data.js";

const ITERATIONS = 1000;
/** ρ‖x − (xⁱ + xʲ)/2‖² for each neighbour, or half of that for each arc. */
const COUPLING = 2;
/** The first and last ρ, in cost units divided among the agents. */
const RHO = [0.1, 10];
/** Most changes are below the convex step's own error. They are held back, unless the tolerance is finer than usual. */
const RESOLUTION = { most: 1e-7, ofTolerance: 1e-3 };
/** Measured with the backend `diagonal`: for each variable, and for each link of an asynchronous agent. */
const BYTES = { variable: 170, link: 20 };

/** An undirected edge carries a flow each way. */
const directions = (graph: Graph): number => (graph.directed ? 1 : 2);

/** What is the same at every agent, and never changes. */
interface CommonParts {
  readonly size: number;
  program?: Pick<QuadraticProgram, "lower" | "upper" | "hessian">;
  start?: { readonly key: string; readonly values: Float64Array };
}

/** The agents of a host share one graph, and so one copy of these. */
const commonByGraph = new WeakMap<Graph, CommonParts>();

function commonParts(graph: Graph, size: number): CommonParts {
  const known = commonByGraph.get(graph);
  const common = known?.size === size ? known : { size };
  commonByGraph.set(graph, common);
  return common;
}

/**
 * Over w and every commodity's flows: conservation at the agent's own nodes, capacity on its own edges, and every hop
 * limit. `published` holds each commodity's destination and limit.
 */
function localProgram(local: LocalData, published: Float64Array, commodityCount: number): QuadraticProgram {
  const { graph, nodes, costs } = local;
  const ways = directions(graph);
  const around = adjacency(graph, "both");
  const origins = new Map(local.commodities.map(({ place, from }) => [place, from]));
  const program = new ProgramBuilder();
  for (const cost of costs) program.column({ cost, upper: 1 });
  for (let f = 0; f < commodityCount; f++) {
    const flow = (edge: number, way: number): number => graph.edgeCount * (1 + f * ways) + edge * ways + way;
    const length = program.row(-Infinity, published[2 * f + 1]);
    for (let arc = 0; arc < ways * graph.edgeCount; arc++) program.entry(length, program.column({ upper: 1 }), 1);
    const origin = local.routesDepth ? local.data.root : origins.get(f);
    for (const v of nodes) {
      const supply = Number(v === origin) - Number(v === published[2 * f]);
      const balance = program.row(supply, supply);
      for (const e of around.edge.subarray(around.start[v], around.start[v + 1])) {
        for (let way = 0; way < ways; way++)
          program.entry(balance, flow(e, way), (graph.tail[e] === v) === (way === 0) ? 1 : -1);
      }
    }
    for (const { edge } of local.data.edges) {
      const capacity = program.row(-Infinity, 0);
      program.entry(capacity, edge, -1);
      for (let way = 0; way < ways; way++) program.entry(capacity, flow(edge, way), 1);
    }
  }
  const { integer: _integer, lower, upper, hessian, ...own } = program.build();
  const common = commonParts(graph, own.linear.length);
  common.program ??= { lower, upper, hessian };
  return { ...own, ...common.program };
}

/** The published iteration: every agent has a copy of w and of all flows, and a link to every neighbour. */
export function flowFormulation(local: LocalData, settings: AgentSettings): Omit<LocalProblem, "examine"> {
  const { graph, agents, routesDepth } = local;
  const { root, commodityCount: listed } = local.data;
  if (!local.onlyRoutes || listed === undefined || (routesDepth && listed > 0)) {
    const cause = "flow takes commodities or one root as the only limit, in shares that were made together";
    throw new InputError(cause, settings.preset ? "preset" : "formulation");
  }
  const commodityCount = routesDepth ? graph.nodeCount - 1 : listed;
  const links = Math.min(agents - 1, local.data.edges.length);
  const flows = commodityCount * directions(graph) * graph.edgeCount;
  return {
    everyLink: true,
    restarts: 1,
    memory: (graph.edgeCount + flows) * (BYTES.variable + (settings.staleness > 0 ? BYTES.link * links : 0)),
    census() {
      const census = new Float64Array(2 * commodityCount + 1);
      for (const { place, to, hops } of local.commodities) census.set([to, hops], 2 * place);
      census[2 * commodityCount] = costUnitPart(local);
      return census;
    },
    split(census, restart) {
      const tree = arborescence(graph, { root });
      const common = commonParts(graph, graph.edgeCount + flows);
      const key = JSON.stringify([root, settings.start === "ones", settings.seed, restart]);
      if (common.start?.key !== key) {
        common.start = { key, values: new Float64Array(common.size) };
        writeStart(tree, settings, restart, common.start.values);
      }
      const start = common.start.values;
      const unit = (census[2 * commodityCount] || 1) / agents;
      return {
        start,
        shared: start.length,
        blocks: [tree, binary(flows)].map((projection) => ({ projection, weight: 1 })),
        convex: () => localProgram(local, census, commodityCount),
        coupling: COUPLING,
        resolution: Math.min(RESOLUTION.most, RESOLUTION.ofTolerance * settings.tolerance),
        rho: [RHO[0] * unit, RHO[1] * unit],
        iterations: ITERATIONS,
      };
    },
  };
}
