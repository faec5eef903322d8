import type { Evaluation, Instance, ModelEnvironment } from "../contracts/model.js";
import type { Projection } from "../contracts/projection.js";
import type { QuadraticProgram } from "../contracts/qp.js";
import type { ProximalStep } from "../contracts/splitting.js";
import type { EdgeList } from "../graph/edge-list.js";
import type { Graph } from "../graph/graph.js";
import type { NodeId } from "../graph/node-index.js";
import type { Random } from "../random.js";
import type { AgentSettings } from "./settings.js";
import type { Share } from "./share.js";

/**
 * A computation that needs numbers from the agents next door, such as a power flow. Each round an agent sends and
 * receives once. Only the latest numbers count, since earlier ones may be lost.
 */
export interface Exchange {
  /** All that it remembers between rounds; a checkpoint saves it. */
  readonly state: Float64Array;
  /** Takes a step with what it has received. */
  advance(): void;
  /** Send: the numbers for a neighbour. May reuse the array that it returns. */
  tell(neighbour: number): Float64Array;
  /** Receive. */
  hear(neighbour: number, values: Float64Array): void;
}

/** One agent's variables. Each vector holds the blocks one after another. */
export interface LocalIterate {
  readonly relaxed: Float64Array;
  readonly discrete: Uint8Array;
  /** Scaled: a block's multiplier is its weight times ρ times this. */
  readonly dual: Float64Array;
  readonly rho: number;
}

/** One agent's convex step and projections for one restart. */
export interface LocalSplitting {
  /** The starting point of all variables. Its shared part must be the same at every agent. */
  readonly start: Float64Array;
  /** How many variables, from the first on, the agents must agree on. */
  readonly shared: number;
  /** They cover the variables from the first on, and the first is the tree. A block's penalty is `weight`·ρ. */
  readonly blocks: readonly { readonly projection: Projection; readonly weight: number }[];
  /** The model's edge for each entry of the first block, when it is not simply all edges in order. */
  readonly edges?: Int32Array;
  /** The step that minimises fⁱ(x) + ρ/2 Σ weights·(x − target)², or fⁱ and its constraints for any backend. */
  convex(weights: Float64Array): ProximalStep | QuadraticProgram;
  readonly exchange?: Exchange;
  /** A link's penalty as a multiple of ρ. */
  readonly coupling: number;
  /** A smaller change of a shared variable is not worth sending. */
  readonly resolution: number;
  /** ρ grows geometrically from the first to the second over the iterations, unless the options say otherwise. */
  readonly rho: readonly [number, number];
  readonly iterations: number;
  readonly repair?: Repair;
  /** As the polish, the coordinator anneals the best tree by edge exchanges, for this many batches of trees. */
  readonly exchanges?: number;
  /** In place of that, as the last stage of the repair. */
  readonly screened?: ScreenedSearch;
}

/** An exchange search over all of a graph's trees, for an objective that is the sum of their edges' costs. */
export interface ScreenedSearch {
  readonly graph: Graph;
  /** One root or none. */
  readonly roots: readonly number[];
  /** Those that it tries to insert. */
  readonly edges: Int32Array;
  /** The typical cost of a good edge. */
  readonly unit: number;
  readonly batches: number;
  /** Its share of a time limit. */
  readonly timeShare: number;
}

/** Derives trees from a sum over all agents. */
export interface Repair {
  /** The length of the summed vector. */
  readonly size: number;
  /** Whether each partial sum may be rounded by 0.4%, which sends it in a quarter of the bytes. */
  readonly coarse?: boolean;
  /** Adds this agent's part. */
  contribute(iterate: LocalIterate, sum: Float64Array): void;
  /** Called at the agent where the sum arrives. */
  propose(sum: Float64Array, random: Random, offer: (tree: EdgeList) => void): void;
  /** Called after that while no tree is feasible: offers trees that are more likely to be so, whatever they cost. */
  construct?(sum: Float64Array, random: Random, offer: (tree: EdgeList) => void): void;
}

/** The last resort of a run without a feasible tree: the coordinator learns the limits, and searches by itself. */
export interface Fallback {
  /** This agent's data that decide whether a tree is feasible. No cost may be among them. */
  disclose(): Float64Array;
  /** One short search at the coordinator, whose tree the agents then evaluate like any other. */
  search(attempt: {
    /** What the agents have sent, one after another. That of an owner who refused is missing. */
    readonly disclosed: Float64Array;
    /** The iteration's edges, with those that it liked best first. */
    readonly ranking: Int32Array;
    readonly random: Random;
    /** Possibly infinite. */
    readonly seconds: number;
  }): EdgeList | null;
}

/** One agent's part in the evaluation of some trees. The agents' parts add up to the model's evaluation. */
export interface Trial {
  /** With an exchange and no `pending`, the parts are asked for again until their sums stand still. */
  readonly exchange?: Exchange;
  /** For an exchange that ends with exact values: true until this agent's parts are final. */
  pending?(): boolean;
  /** May reuse the object that it returns. */
  part(tree: number): Evaluation;
}

/** What an agent makes of its share. */
export interface LocalProblem {
  /** Whether it needs a link to every neighbour. If not, a few links per agent are used on a dense graph. */
  readonly everyLink: boolean;
  /** How many restarts to make, unless the options say otherwise. */
  readonly restarts: number;
  /** About how many bytes its iteration will take, where that can be more than a machine has. */
  readonly memory?: number;
  /** Its part of a reduction: a vector that is summed over all agents before a restart, such as a scale for ρ. */
  census(restart: number): Float64Array;
  /** Adds one agent's part to the others', in place of the sum. All agents see the result, so it should keep only what is used. */
  combine?(total: Float64Array, part: Float64Array): void;
  split(census: Float64Array, restart: number, meanLinks: number): LocalSplitting;
  readonly fallback?: Fallback;
  /** Starts the evaluation of these trees. */
  examine(trees: readonly EdgeList[], iterate?: LocalIterate): Trial;
}

export interface LocalContext extends ModelEnvironment {
  /** The share's topology. */
  readonly graph: Graph;
  readonly settings: AgentSettings;
}

/** A partitionable instance. */
export interface Divisible {
  /** Its edges are the model's, in order. */
  readonly graph: Graph;
  /** Nodes that are neighbours without an edge between them. */
  readonly joined?: readonly number[];
  /** The plain JSON data of each agent, given each node's agent. */
  divide(owner: readonly number[], agents: number): unknown[];
}

/** Lets agents solve one model. */
export interface AgentPlugin {
  /** The model's name. */
  readonly name: string;
  readonly description: string;
  /** Throws `InputError` for an instance that agents cannot take, and `InfeasibleError` where it has a proof. */
  prepare(instance: unknown): Divisible;
  /** From one share alone. Throws `InputError`. */
  localize(share: Share, context: LocalContext): LocalProblem;
  /** The instance again, from all its shares in order. */
  assemble(shares: readonly Share[]): Instance;
  /**
   * Like `prepare`, for one owner: from the instance that all know, which lacks the private data, and that owner's own.
   * Only the owner's part of what `divide` returns is used.
   */
  prepareOwn?(common: Instance, own: Readonly<Record<string, unknown>>, owns: (node: NodeId) => boolean): Divisible;
  /** The plain JSON in a share that other shares must repeat: what all hold, and the data of each edge that it holds. */
  replicated?(share: Share): { readonly common: unknown; readonly edges: ReadonlyMap<number, unknown> };
  /** The share's data with each edge's cost changed, always in the same order. Without it there can be no noise. */
  mapCosts?(share: Share, change: (cost: number) => number): unknown;
}

/** Carries messages for the agents of one host. It may lose, repeat, delay and reorder them. */
export interface Transport {
  /** May hold the message back until `flush`. Nobody changes the bytes, and one array may go to many agents. */
  send(from: number, to: number, bytes: Uint8Array): void;
  flush(): void;
  /** Hands over what has arrived for this host's agents. They may keep the bytes. */
  receive(deliver: (to: number, bytes: Uint8Array) => void): void;
  /** Resolves to true as soon as there may be something to receive, and to false if nothing came in time. */
  wait(milliseconds: number): Promise<boolean>;
  close(): Promise<void>;
}
