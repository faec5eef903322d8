// The planner's words for the flags. A flag without any gets its own name and description.
import type { Flag, ModelFlag } from "@tree-admm/core";
import { flagOf } from "@tree-admm/models/catalog";
import { JOBS, type JobName } from "./jobs.js";

export interface Wording {
  readonly label: string;
  readonly help?: string;
  /** `load`, `turbines`, `length` and `money` follow the files; any other stands as it is. */
  readonly unit?: string;
  /** The button for a clicked node or edge. */
  readonly action?: string;
  /** For the flag's choices; "" is for none. */
  readonly choices?: Readonly<Record<string, string>>;
}

const BY_ENDS = "Type either end, or click it on the map.";

const WORDS: Readonly<Record<string, Wording | undefined>> = {
  main: { label: "Network" },
  sites: { label: "Sites to connect" },
  supplies: { label: "Supplies" },
  border: { label: "Stay inside" },
  obstacles: { label: "Obstacles" },
  cables: { label: "Cable types" },
  commodities: { label: "Pairs to join" },
  profiles: { label: "Load profiles" },
  model: { label: "Model", help: "The kind of problem.", choices: { "": "as the file says" } },

  root: { label: "Supply point", help: "The node that feeds the others. Type its name, or click it on the map." },
  terminal: { label: "Must connect", help: "Once you name some nodes here, the others may be left out." },
  hops: { label: "Most hops", help: "The edges on a route from the supply, or between a listed pair." },
  depth: { label: "Most hops from the supply", help: "For when listed pairs have a limit of their own." },
  diameter: { label: "Most hops across", help: "Between any two nodes." },
  maxDegree: { label: "Most edges at a node", help: "Such as the ports of a switch." },
  maxDistance: { label: "Longest route", help: "From the supply to any node.", unit: "length" },
  maxFeeders: { label: "Most feeders", help: "The edges that may leave each supply." },
  noCrossings: { label: "No crossings", help: "" },
  strings: { label: "Strings only", help: "The network branches only at a supply." },
  clearance: { label: "Clearance", help: "From an edge to a node that it passes.", unit: "length" },
  capacity: { label: "Capacity", help: "The most that any edge may carry.", unit: "load" },
  budget: {
    label: "Budget",
    help: "The most that may be spent. Only sites with a prize can be left out.",
    unit: "money",
  },
  lossPrice: { label: "Price of losses", help: "For one ohm at a flow of 1. The cable types then need a resistance." },
  force: { label: "Must be built", help: BY_ENDS, action: "Build it" },
  forbid: { label: "Must not be built", help: BY_ENDS, action: "Do not build it" },
  within: { label: "Further shape", help: "The name of a projection whose set the tree must lie in." },

  fault: { label: "Fault on a line", help: BY_ENDS },
  faultBus: { label: "Fault on a busbar", help: "Type its name, or click it on the map." },
  outage: { label: "Out of service", help: "Planned work on just this line, within the normal limits." },
  lock: { label: "Do not switch", help: BY_ENDS },
  objective: {
    label: "Aim",
    help: "After a fault, load always comes first.",
    choices: {
      "": "as the file says",
      loss: "least loss",
      "voltage-deviation": "level voltages",
      "load-balance": "even loading",
      operations: "least switching",
    },
  },
  maxSwitching: { label: "Most operations", help: "The lines that may be opened or closed." },
  vMin: { label: "Lowest voltage", help: "At any bus.", unit: "p.u." },
  vMax: { label: "Highest voltage", help: "At any bus.", unit: "p.u." },
  emergencyVMin: { label: "Lowest voltage after a fault", help: "", unit: "p.u." },
  emergencyVMax: { label: "Highest voltage after a fault", help: "", unit: "p.u." },
  emergencyLoading: {
    label: "Emergency loading",
    help: "1.2 allows 20% more after a fault.",
    unit: "× rating",
  },
  priority: { label: "Priority of a bus", help: "As Hospital=10, whose load then counts ten times." },
  switchLevels: { label: "Levels to switch", help: "As 10,20. The others stay as they are.", unit: "kV" },
  ignoreLimits: { label: "Ignore voltage limits and ratings", help: "" },
  baseKv: { label: "Nominal voltage", help: "Line to line, for a table of lines in ohms.", unit: "kV" },
  sourceBus: { label: "Source bus", help: "A bus that feeds a table of lines, if the table does not show which." },

  range: { label: "Radio range", help: "The longest link.", unit: "m" },
  traffic: { label: "Traffic", help: "What each sensor sends in a round.", unit: "bits" },
  battery: { label: "Battery", help: "Each sensor's energy.", unit: "J" },

  columns: { label: "Match columns", help: "All the matches as text, such as from=Start,to=End." },
  cost: { label: "Cost from", help: "A column or an attribute; or the word unit, or distance." },
  nodeId: { label: "Names from", help: "A column or an attribute; or the word row, to number the nodes." },
  directed: { label: "Edges lead one way", help: "" },
  undirected: { label: "Edges lead both ways", help: "Even if the file says otherwise." },
  coordinates: { label: "x and y are", help: "", choices: { plane: "a flat grid" } },
  crs: { label: "Coordinate system", help: "Of the main file, such as EPSG:25832." },
  decimal: { label: "Decimal mark", help: "For tables in which 1,250 could mean either." },
  snap: { label: "Close gaps up to", help: "A line's end joins the lines this near; by default 0.1.", unit: "m" },
  joinCrossings: { label: "Join lines where they cross", help: "Otherwise a crossing is taken for a bridge." },

  timeLimit: { label: "Search for", help: "A longer search may find a better plan.", unit: "seconds" },
};

const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

export function wordingOf(flag: Flag, job: JobName): Wording & { readonly help: string } {
  const { name, description, action } = flag as ModelFlag;
  const label = capitalised(flagOf(name).slice(2).replaceAll("-", " "));
  const own = { label, help: `${capitalised(description.replaceAll("`", ""))}.`, action };
  return { ...own, ...WORDS[name], ...JOBS[job].words[name] };
}
