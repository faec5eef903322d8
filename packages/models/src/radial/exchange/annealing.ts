import type { Random, Work } from "@tree-admm/core";
import { geometricCooling, heatBath, runAnnealing } from "@tree-admm/local-search";
import { PARAMETERS } from "../parameters.js";
import type { ExchangeTree } from "./exchange-tree.js";
import type { TieRegion } from "./region.js";

/**
 * Redraws where the tie's loop is open, with the Boltzmann weights of the current model (a heat bath); at temperature
 * 0 it takes the best place. `operationCost` is charged for each switching operation. Returns whether the open place moved.
 */
export function redraw(
  tree: ExchangeTree,
  tie: number,
  temperature: number,
  operationCost: number,
  random: Random,
): boolean {
  tree.price(tie);
  const { delta, length } = tree;
  for (let i = 0; operationCost > 0 && i < length; i++) delta[i] += operationCost * tree.operationsAdded(i);
  // A gain within rounding error is none, or a descent could go round in circles.
  const chosen = heatBath(delta, length, temperature, random, -1e-12 * tree.loopCost);
  if (chosen >= 0) tree.exchange(chosen);
  return chosen >= 0;
}

/** Anneals a region on the current model, and ends in a local minimum. Yields after each sweep. */
export function anneal(
  tree: ExchangeTree,
  region: TieRegion,
  hottest: number,
  operationCost: number,
  random: Random,
): Work {
  const { cooling, sweeps, quenching } = PARAMETERS.polish.schedule;
  const sweep = (temperature: number): number => {
    let moved = false;
    for (let i = 0; i < region.size; i++)
      moved = redraw(tree, region.tie(i), temperature, operationCost, random) || moved;
    return Number(moved || temperature > 0);
  };
  const schedule = geometricCooling(hottest, cooling * hottest);
  return runAnnealing(sweep, { steps: sweeps, cooling: schedule, quenchSteps: quenching, stepsPerYield: 1 });
}
