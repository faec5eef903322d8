export { type Adjacency, adjacency, BreadthFirstSearch, hopDistances } from "./adjacency.js";
export { Admm, type AdmmProblem } from "./admm.js";
export { branchAndBound } from "./branch-and-bound.js";
export { check } from "./check.js";
export { compareEvaluations } from "./compare.js";
export type * from "./contracts/contingencies.js";
export type * from "./contracts/flag.js";
export type * from "./contracts/format.js";
export type * from "./contracts/model.js";
export type * from "./contracts/model-plugin.js";
export type * from "./contracts/plugin.js";
export type * from "./contracts/projection.js";
export type * from "./contracts/qp.js";
export type * from "./contracts/splitting.js";
export type * from "./contracts/term.js";
export type * from "./contracts/term-plugin.js";
export type * from "./contracts/view.js";
export { EdgeList } from "./edge-list.js";
export { InfeasibleError, InputError } from "./errors.js";
export { certifyInfeasible, provesInfeasible } from "./farkas.js";
export {
  createGraph,
  edgeLabel,
  endsOf,
  type Graph,
  type GraphInput,
  indexNodes,
  nodeId,
  nodeLabel,
  subgraph,
} from "./graph.js";
export { type NodeId, NodeIndex } from "./node-index.js";
export type { Brancher, NodePool, NodeStatus } from "./node-pool.js";
export type { Phase, Progress, Settings, SolveOptions } from "./options.js";
export { balancingPenalty, fixedPenalty, growingPenalty, type Penalty } from "./penalty.js";
export { type ColumnSpec, ProgramBuilder } from "./program-builder.js";
export { qpStep } from "./qp-step.js";
export { Random } from "./random.js";
export {
  buildResult,
  type DistributedReport,
  emptyResult,
  type LoopReport,
  type Outcome,
  type Result,
  type ResultEdge,
  type Status,
  type Stop,
  treeOfResult,
} from "./result.js";
export { RootedTree } from "./rooted-tree.js";
export { type Lane, Search, solveModel } from "./search.js";
export {
  collectEntries,
  collectInSteps,
  type EntryVisitor,
  forEachEntry,
  forEachEntryInSteps,
  transpose,
} from "./sparse.js";
export { projectInSteps, runToEnd, solveInSteps } from "./steps.js";
export { optimalityTolerance } from "./tolerance.js";
export { warnOfUnknownOptions } from "./unknown-options.js";
export { usableBackend } from "./usable-backend.js";
export { type Warn, warnOnce } from "./warn.js";
