import { EdgeList, type Run } from "@tree-admm/core";
import type { Choices } from "../feeder/choices.js";

/** The repair of both splittings: offers the tree of the free branches with the largest relaxed flows, when it is new. */
export function flowRounding(choices: Choices, run: Run): (squaredFlow: (place: number) => number) => void {
  const { edges, freeCount, projection } = choices;
  const weights = new Float64Array(projection.size);
  const tree = new EdgeList(projection.size);
  const chosen = new Uint8Array(projection.size);
  const last = new Uint8Array(projection.size);
  return (squaredFlow) => {
    for (let i = 0; i < freeCount; i++) weights[i] = -squaredFlow(i);
    projection.project(weights, chosen);
    if (chosen.every((state, i) => state === last[i])) return;
    last.set(chosen);
    tree.assignMask(chosen, edges);
    run.offer(tree);
  };
}
