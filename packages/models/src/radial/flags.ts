import { type DraftInstance, InputError, type ModelFlag, type TableRow, warnOnce } from "@tree-admm/core";
import { countFlag } from "../shared/flags.js";
import { findBus } from "./feeder/branch-names.js";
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

const voltageRange = (key: "vMin" | "vMax") => ({
  placeholder: "p.u.",
  ...(key === "vMin" ? { least: 0 } : { above: 0 }),
  most: 2,
});

const voltageFlag = (name: "vMin" | "vMax", description: string): ModelFlag => ({
  name,
  type: "number",
  ...voltageRange(name),
  description,
  apply(instance, limit) {
    instance[name] = limit;
    if (hasBuses(instance)) instance.buses = (instance as RadialInstance).buses.map(({ [name]: _own, ...bus }) => bus);
  },
});

/** Replaces the limits of the buses too, whereas a branch keeps an emergency rating of its own. */
const emergencyFlag = (name: string, key: "vMin" | "vMax" | "loading", description: string): ModelFlag => ({
  ...{ name, description, key: "emergency", type: "number" },
  ...(key === "loading" ? { placeholder: "factor", above: 0, most: 10 } : voltageRange(key)),
  apply(instance, limit) {
    instance.emergency = { ...(instance.emergency as object), [key]: limit };
    if (key === "loading" || !hasBuses(instance)) return;
    instance.buses = (instance as RadialInstance).buses.map((bus) =>
      bus.emergency ? { ...bus, emergency: { ...bus.emergency, [key]: limit } } : bus,
    );
  },
});

function setPriorities(
  instance: DraftInstance,
  entries: readonly (readonly [bus: string, priority: number])[],
  flag: string,
): void {
  if (!hasBuses(instance)) return;
  const feeder = instance as RadialInstance;
  const given = new Map<number, number>();
  for (const [bus, priority] of entries) {
    const v = findBus(feeder, bus.trim());
    if (v === undefined) throw new InputError(`the feeder has no bus ${JSON.stringify(bus)}`, flag);
    if (!(priority >= 0))
      throw new InputError(`the priority of bus ${JSON.stringify(bus)} must be a number of at least 0`, flag);
    if (given.has(v)) throw new InputError(`bus ${JSON.stringify(bus)} is listed twice`, flag);
    given.set(v, priority);
  }
  instance.buses = feeder.buses.map((bus, v) => (given.has(v) ? { ...bus, priority: given.get(v) } : bus));
}

function parsePriority(text: string): [string, number] {
  const [, bus, weight] = /^(.+)=\s*(\S+)\s*$/s.exec(text) ?? [];
  if (bus === undefined) throw new InputError(`expected BUS=WEIGHT, not ${JSON.stringify(text)}`, "--priority");
  return [bus, Number(weight)];
}

function parseLevel(text: string): number {
  const level = Number(text.replace(/kv\s*$/i, ""));
  if (!(level > 0))
    throw new InputError(`expected voltages in kV, such as 10,20, not ${JSON.stringify(text)}`, "--switch-levels");
  return level;
}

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
    "fault",
    "faults",
    "isolate a faulted branch, by row or name, at its nearest switches, and restore the load by an operator's rules",
    "Put a fault on it",
  ),
  {
    name: "faultBus",
    key: "faults",
    type: "node",
    placeholder: "bus",
    repeatable: true,
    description: "the same for a faulted busbar, by id or name",
    action: "Put a fault on it",
    apply(instance, buses: readonly string[]) {
      instance.faults = [instance.faults ?? [], buses.map((bus) => `bus ${bus}`)].flat();
    },
  },
  branchFlag(
    "outage",
    "outages",
    "take just this branch out of service, and serve the most load within the normal limits",
    "Take it out of service",
  ),
  branchFlag("lock", "locked", "keep a branch as it is, by row or name", "Keep it as it is"),
  voltageFlag("vMin", "the lowest voltage allowed at any bus"),
  voltageFlag("vMax", "the highest voltage allowed at any bus"),
  emergencyFlag("emergencyVMin", "vMin", "the lowest voltage allowed after a fault"),
  emergencyFlag("emergencyVMax", "vMax", "the highest voltage allowed after a fault"),
  emergencyFlag(
    "emergencyLoading",
    "loading",
    "the factor on ratings after a fault, where the file has no emergency rating",
  ),
  {
    name: "priorities",
    type: "table",
    description: "a table of buses and the weights of their loads in a restoration",
    columns: [
      { key: "bus", type: "text", synonyms: ["node", "id", "name"] },
      { key: "priority", type: "number", synonyms: ["weight"] },
    ],
    apply: (instance, rows: readonly TableRow[]) =>
      setPriorities(
        instance,
        rows.map(({ bus, priority }) => [String(bus), Number(priority)]),
        "--priorities",
      ),
  },
  {
    name: "priority",
    type: "text",
    placeholder: "bus=weight",
    repeatable: true,
    description: "the weight of a bus's load in a restoration; 1 by default",
    apply: (instance, texts: readonly string[]) => setPriorities(instance, texts.map(parsePriority), "--priority"),
  },
  {
    name: "switchLevels",
    type: "text",
    placeholder: "kV,kV",
    description: "the voltage levels to switch; the others stay as they are, and may be meshed",
    apply(instance, text: string) {
      instance.switchLevels = text.split(",").map(parseLevel);
    },
  },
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
    apply(instance, rows: readonly TableRow[], _, { warn } = { warn: warnOnce, spareColumns: [] }) {
      if (hasBuses(instance)) instance.scenarios = profileScenarios(instance as RadialInstance, rows, warn);
    },
  },
  { name: "ignoreLimits", type: "switch", environment: true, description: "pay no heed to voltage and current limits" },
];
