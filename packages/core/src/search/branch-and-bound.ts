import type { Run } from "../contracts/model.js";
import { type Brancher, NodePool } from "./node-pool.js";

/**
 * Offers every tree that costs at most `limit` and beats the best one, with the help of the run's other workers, and
 * returns how many nodes they all bounded. The smaller of `limit` and the best objective is then a bound.
 * A helper bounds as many nodes as worker 0 does, and `allowance` more. A run has one such search at a time.
 */
export function branchAndBound(
  run: Run,
  brancher: Brancher,
  limit: number,
  allowance = 0,
): Generator<void, number, void> {
  return (run.nodes ?? new NodePool()).search(brancher, limit, allowance);
}
