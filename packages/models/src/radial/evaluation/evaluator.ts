import type { EdgeList, Evaluation } from "@tree-admm/core";
import { FlowEvaluator } from "../ac/flow-evaluator.js";
import type { Feeder } from "../feeder/feeder.js";
import { LoopFinder } from "../feeder/loops.js";
import { capViolation, shortfallOf } from "./objective.js";

/** The violation of a configuration with no power flow: worse than any limit or any number of operations. */
const DIVERGED = 1e9;

/** The violation of each load that is shed though the isolation of a fault left it fed. */
const SHED = 1e4;

/** How many branches differ from their present state. */
export function countOperations({ present }: Feeder, closed: Uint8Array): number {
  let count = 0;
  for (let e = 0; e < closed.length; e++) count += closed[e] ^ present[e];
  return count;
}

/** The exact evaluation: an AC power flow of the whole feeder in every scenario. */
export function createEvaluator(feeder: Feeder): (tree: EdgeList) => Evaluation {
  const { graph, present, switchable, sources, worth, staysFed } = feeder;
  const ac = new FlowEvaluator(feeder);
  const loops = new LoopFinder(feeder);
  const { supply, cost, excess } = ac;
  const closed = new Uint8Array(graph.edgeCount);
  const fixed = Int32Array.from(switchable.keys()).filter((e) => !switchable[e]);
  return (tree) => {
    closed.fill(0);
    for (let i = 0; i < tree.length; i++) closed[tree.edges[i]] = 1;
    supply.traceAll(closed);
    let served = 0;
    for (let i = 0; i < supply.busCount; i++) served += worth[supply.buses[i]];
    // Dropping a load is never a saving.
    if (served < feeder.totalWorth && !feeder.restoring) return { objective: Infinity, violation: Infinity };
    const operations = countOperations(feeder, closed);
    const shortfall = shortfallOf(feeder, served, operations);
    const allowed = fixed.every((e) => closed[e] === present[e]) && loops.find(supply) < 0;
    let violation = allowed ? capViolation(feeder, operations) : Infinity;
    for (let v = 0; staysFed && v < graph.nodeCount; v++) if (staysFed[v] && !supply.has(v)) violation += SHED;
    let objective = 0;
    for (const source of sources) ac.measureSource(source, closed);
    if (!ac.measure(closed)) return { objective: Infinity, violation: violation + DIVERGED, shortfall };
    for (let v = 0; v < graph.nodeCount; v++) {
      if (!feeder.isRoot[v] && !supply.has(v)) continue;
      objective += cost[v];
      violation += excess[v];
    }
    return { objective, violation, shortfall };
  };
}
