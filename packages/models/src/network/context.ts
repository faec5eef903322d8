import type { EdgeList, Run, Splitting, Work } from "@tree-admm/core";
import type { Cutoff } from "../shared/cutoff.js";
import type { Lookups } from "./graph/lookups.js";
import { hasLevels } from "./graph/lookups.js";
import { hasOnly, type PreparedLimit } from "./limits/contract.js";
import type { Scope } from "./milp/formulate.js";
import type { Commodity, NetworkProblem } from "./problem.js";
import type { RouteCandidates } from "./routes/candidates.js";
import type { RowPool } from "./rows/row-pool.js";

/** What the parts of one search of the network model share. */
export interface NetworkContext {
  readonly problem: NetworkProblem;
  /** The commodities that get a block of their own. */
  readonly commodities: readonly Commodity[];
  readonly run: Run;
  readonly lookups: Lookups;
  readonly rows: RowPool;
  /** How much the load-indexed relaxation uses each edge, once there is one. */
  relaxedUse?: Float64Array;
  readonly cutoff: Cutoff;
  /** The cheapest tree when no limit applies, and its cost. Among optional nodes: no edges, and the negative costs' sum. */
  readonly minimumTree: EdgeList;
  readonly floor: number;
}

/** What the ADMM and the bound can tell the local search. */
export interface Guide {
  /** The present shortlist. */
  readonly part: RouteCandidates;
  /** What the limits add to the cost of each edge that they have a say in. */
  readonly unit: number;
  /** For each of the shortlist's edges; the lower, the more promising. */
  readonly weights?: Float64Array;
}

/** One formulation's share of a `Strategy`, once it has been prepared. */
export interface Formulation {
  prepareSplit?(): Work;
  split(restart: number): Splitting;
  guide?(): Generator<void, Guide, void>;
  bound(): Work;
  /** With the option `exact`, after the last round: its own attempt at a proof. */
  prove?(): Work;
  /** What a proof of optimality still has to search. */
  scope(): Scope;
}

/** Whether routes are the only limits of an undirected tree, so that all its other edges can be the minimum tree's. */
export const routesDecide = (problem: NetworkProblem): boolean =>
  hasOnly(problem, ["hops"]) && !problem.graph.directed && problem.roots.length === 0;

/** Whether a depth or a diameter is all there is, so that the nodes' levels decide the tree. */
export const levelsDecide = (problem: NetworkProblem): boolean =>
  (hasOnly(problem, ["depth"]) || hasOnly(problem, ["diameter"])) && hasLevels(problem);

/** Whether the limits are on the tree's shape alone, and any commodities are free of a depth and of several roots. */
export const shapeDecides = (problem: NetworkProblem): boolean =>
  hasOnly(problem, ["depth", "degree", "diameter"]) ||
  (hasOnly(problem, ["hops", "degree", "diameter"]) && problem.roots.length < 2);

/** Plugins' terms that only evaluate trees, which neither the ADMM's convex step nor the bound can see. */
export const unseenTerms = ({ limits }: NetworkProblem): PreparedLimit[] =>
  limits.filter(({ kind, rows, separate }) => kind === "terms" && !rows && !separate);

/** Early rounds are short, for a quick first answer; later ones, which only a time limit reaches, grow longer. */
export function effortOf(round: number): number {
  return Math.min(2 ** Math.floor(round / 4), 16);
}

/** 2^round, which stays finite. */
export const doubled = (round: number): number => 2 ** Math.min(round, 20);
