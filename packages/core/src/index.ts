export { Admm, type AdmmProblem } from "./admm/admm.js";
export { balancingPenalty, fixedPenalty, growingPenalty, type Penalty } from "./admm/penalty.js";
export { qpStep } from "./admm/qp-step.js";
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
export { InfeasibleError, InputError } from "./errors.js";
export { type Adjacency, adjacency, BreadthFirstSearch, hopDistances } from "./graph/adjacency.js";
export { EdgeList } from "./graph/edge-list.js";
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
} from "./graph/graph.js";
export { type NodeId, NodeIndex } from "./graph/node-index.js";
export { RootedTree } from "./graph/rooted-tree.js";
export type { IterateRecord, Phase, Progress, Settings, SolveOptions } from "./options/options.js";
export { warnOfUnknownOptions } from "./options/unknown-options.js";
export { certifyInfeasible, provesInfeasible } from "./programs/farkas.js";
export { type ColumnSpec, ProgramBuilder } from "./programs/program-builder.js";
export {
  collectEntries,
  collectInSteps,
  type EntryVisitor,
  forEachEntry,
  forEachEntryInSteps,
  transpose,
} from "./programs/sparse.js";
export { usableBackend } from "./programs/usable-backend.js";
export { Random } from "./random.js";
export { check } from "./result/check.js";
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
} from "./result/result.js";
export { optimalityTolerance } from "./result/tolerance.js";
export { branchAndBound } from "./search/branch-and-bound.js";
export { compareEvaluations } from "./search/compare.js";
export type { Brancher, NodePool, NodeStatus } from "./search/node-pool.js";
export { pause } from "./search/pause.js";
export { type Lane, Search, solveModel } from "./search/search.js";
export { projectInSteps, runToEnd, solveInSteps } from "./search/steps.js";
export { type Warn, warnOnce } from "./warn.js";
