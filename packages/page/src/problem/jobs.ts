// What a planner comes to do. A job only arranges and names the flags that the models declare.
import type { Texts } from "./setup.js";
import type { Wording } from "./wording.js";

export interface Job {
  readonly title: string;
  /** What to bring, and what comes of it. */
  readonly summary: string;
  /** By default the one that the file holds. */
  readonly model?: string;
  /** The flags that take the files without which the job makes no sense. */
  readonly needs: readonly string[];
  /** The flags that matter most, in their order. */
  readonly first: readonly string[];
  /** Set when the job begins, unless the file is an instance and states its own limits. */
  readonly defaults?: Texts;
  /** In place of the general ones. */
  readonly words: Readonly<Record<string, Wording | undefined>>;
}

export type JobName = "district" | "wind-farm" | "feeder" | "network" | "sensors";

export const JOBS: Readonly<Record<JobName, Job>> = {
  district: {
    title: "Heating or fibre along streets",
    summary: "Bring streets, buildings and the plant. Get the routes, the size of each pipe and a bill of quantities.",
    model: "network",
    needs: ["main", "sites"],
    first: ["root", "maxDistance", "budget", "capacity"],
    words: {
      main: { label: "Streets" },
      sites: { label: "Buildings" },
      supplies: { label: "Plants" },
      cables: { label: "Pipe types" },
      root: { label: "Plant", help: "Type its name, or click a place on the map.", action: "Put the plant here" },
      maxDistance: { label: "Longest route", help: "From the plant to any building.", unit: "length" },
      capacity: { label: "Capacity", help: "The most that any pipe may carry.", unit: "load" },
    },
  },
  "wind-farm": {
    title: "Cables for a wind farm",
    summary: "Bring a list of turbines and substations. Get a layout without crossings, with each cable's type.",
    model: "network",
    needs: ["main"],
    first: ["root", "capacity", "maxFeeders", "noCrossings", "strings"],
    defaults: { noCrossings: true },
    words: {
      main: { label: "Turbines" },
      supplies: { label: "Substations" },
      border: { label: "Lease area" },
      obstacles: { label: "Exclusion zones" },
      root: { label: "Substation", help: "Type its name, or click it on the map.", action: "Make it the substation" },
      capacity: { label: "Cable capacity", help: "The most that one cable may carry.", unit: "turbines" },
      maxFeeders: { label: "Most feeders", help: "The cables that may enter each substation." },
      strings: { label: "Strings only", help: "No cable branches at a turbine." },
      clearance: { label: "Clearance", help: "From a cable to a turbine that it passes.", unit: "length" },
    },
  },
  feeder: {
    title: "A feeder: faults and losses",
    summary:
      "Bring a pandapower or MATPOWER file, or a table of lines. Get the switching that restores a fault, or saves losses.",
    model: "radial",
    needs: ["main"],
    first: ["fault", "faultBus", "emergencyLoading", "maxSwitching", "objective"],
    words: { main: { label: "Feeder" } },
  },
  network: {
    title: "Any other network",
    summary: "Bring sites with coordinates, links with costs, or a graph. Get the cheapest tree within your limits.",
    needs: ["main"],
    first: ["root", "terminal", "hops", "capacity", "maxDegree"],
    words: {},
  },
  sensors: {
    title: "A field of sensors",
    summary: "Bring the sensors' places and batteries. Get the routes that keep them all alive the longest.",
    model: "sensor",
    needs: ["main"],
    first: ["root", "range", "battery", "hops"],
    words: {
      main: { label: "Sensors" },
      root: { label: "Sink", help: "The node that collects the data. Type its name, or click it on the map." },
    },
  },
};
