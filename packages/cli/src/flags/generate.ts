import type { Command } from "commander";
import { positiveNumber, share, wholeNumber } from "./values.js";

export type Kind = "random" | "euclidean" | "feeder" | "sensor";

function addGraphFlags(command: Command): Command {
  return command
    .option("-n, --nodes <count>", "how many nodes (default: 20)", wholeNumber(2))
    .option("-p, --density <share>", "the chance that a pair of nodes has an edge", share)
    .option(
      "--commodities <count>",
      "how many pairs need a route; 0 makes node 1 the root (default: 5)",
      wholeNumber(0),
    )
    .option("--hops <count>", "the most edges on a route (default: 4)", wholeNumber(1));
}

function addFeederFlags(command: Command): Command {
  return command
    .option("--nodes, --buses <count>", "how many buses", wholeNumber(2), 50)
    .option("--ties <count>", "how many open tie switches (default: one for every 8 buses)", wholeNumber(0))
    .option("--sources <count>", "how many substations (default: one for every 150 buses)", wholeNumber(1));
}

function addSensorFlags(command: Command): Command {
  return command
    .option("--nodes, --sensors <count>", "how many sensors", wholeNumber(1), 50)
    .option("--sinks <count>", "how many sinks (default: 1)", wholeNumber(1))
    .option("--side <metres>", "the side of the square field", positiveNumber)
    .option("--range <metres>", "the longest link", positiveNumber)
    .option("--variation <share>", "how far traffic and batteries differ from their defaults", share)
    .option("--hops <count>", "the most hops to a sink", wholeNumber(1))
    .option("--max-degree <count>", "the most links at a node", wholeNumber(1));
}

/** Each kind's flags are its generator's options. */
export const KINDS: readonly (readonly [Kind, description: string, addFlags: (command: Command) => Command])[] = [
  ["random", "a hop instance on a connected random graph with uniform costs", addGraphFlags],
  ["euclidean", "a hop instance on random points, with distances as costs", addGraphFlags],
  ["feeder", "a distribution feeder with tie switches", addFeederFlags],
  ["sensor", "a field of sensors", addSensorFlags],
];

export function addGenerateFlags(command: Command): Command {
  return command
    .option("--seed <number>", "one seed gives one instance", wholeNumber(0), 1)
    .option("-o, --out <file>", "write to this file in place of standard output");
}
