import type { DraftInstance, ModelFlag, TableRow } from "@tree-admm/core";
import { countFlag } from "../shared/flags.js";
import { profileScenarios } from "./profiles.js";
import type { RadialInstance } from "./schema.js";

/** The instance's keys for each choice of --objective. */
const OBJECTIVES = {
  loss: { objective: { loss: 1 } },
  "voltage-deviation": { objective: { loss: 0, voltageDeviation: 1 } },
  "load-balance": { objective: { loss: 0, loadBalance: 1 } },
  operations: { fewestOperations: true },
};

/** Flags are merged in before the model validates the instance. */
const hasBuses = ({ buses }: DraftInstance) => Array.isArray(buses) && buses.every((bus) => bus instanceof Object);

const voltageFlag = (name: "vMin" | "vMax", description: string): ModelFlag => ({
  name,
  type: "number",
  placeholder: "p.u.",
  ...(name === "vMin" ? { least: 0 } : { above: 0 }),
  most: 2,
  description,
  apply(instance, limit) {
    instance[name] = limit;
    if (hasBuses(instance)) instance.buses = (instance as RadialInstance).buses.map(({ [name]: _own, ...bus }) => bus);
  },
});

/** Adds to the file's own list. */
const branchFlag = (name: string, key: string, description: string, action: string): ModelFlag => ({
  ...{ name, key, description, action },
  type: "edge",
  placeholder: "branch",
  repeatable: true,
  apply(instance, branches) {
    instance[key] = [instance[key] ?? [], branches].flat();
  },
});

export const RADIAL_FLAGS: readonly ModelFlag[] = [
  {
    name: "objective",
    type: "text",
    choices: Object.keys(OBJECTIVES),
    description: "what to minimise",
    apply(instance, choice: keyof typeof OBJECTIVES) {
      delete instance.fewestOperations;
      Object.assign(instance, OBJECTIVES[choice]);
    },
  },
  countFlag("maxSwitching", 0, "the most branches that may change state, each once however many switches it has"),
  branchFlag(
    "outage",
    "outages",
    "take a branch out of service, by row or name, and restore the load",
    "Take it out of service",
  ),
  branchFlag("lock", "locked", "keep a branch as it is, by row or name", "Keep it as it is"),
  voltageFlag("vMin", "the lowest voltage allowed at any bus"),
  voltageFlag("vMax", "the highest voltage allowed at any bus"),
  {
    name: "profiles",
    key: "scenarios",
    type: "table",
    description: "a table of load or generation over time, as scenarios",
    otherColumns: true,
    columns: [
      {
        key: "time",
        type: "text",
        optional: true,
        synonyms: ["timestamp", "datetime", "date", "hour", "step", "time_step", "period", "scenario", "name", "t"],
      },
      { key: "weight", type: "number", optional: true, synonyms: ["duration", "hours", "probability"] },
      { key: "bus", type: "text", optional: true, synonyms: ["node"] },
    ],
    apply(instance, rows: readonly TableRow[], _, { warn }) {
      if (hasBuses(instance)) instance.scenarios = profileScenarios(instance as RadialInstance, rows, warn);
    },
  },
  { name: "ignoreLimits", type: "switch", environment: true, description: "pay no heed to voltage and current limits" },
];
