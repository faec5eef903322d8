import type { AgentPlugin } from "../consensus/contracts.js";
import type { Result } from "../result/result.js";
import type { ContingencyStudy } from "./contingencies.js";
import type { DraftInstance, FlagContext, GeneratorFlag, ModelFlag } from "./flag.js";
import type { Instance, Model, ModelEnvironment, OptionSupport } from "./model.js";
import type { ProjectionOptions } from "./projection.js";
import type { MixedIntegerProgram } from "./qp.js";
import type { View } from "./view.js";

/** A kind of the command `generate`. */
export interface InstanceGenerator {
  readonly name: string;
  readonly description: string;
  readonly flags: readonly GeneratorFlag[];
  /** Takes the flags' values and `seed`, and validates them. */
  generate(options: Readonly<Record<string, unknown>>): Instance | Promise<Instance>;
}

/** What the command, a report and the page know of a model without loading its solver. */
export interface ModelDeclaration {
  readonly name: string;
  readonly description: string;
  /** What its instances hold, such as "graph". `--model` can turn an instance only into one of the same shape. */
  readonly shape?: string;
  /** A model whose every instance is one of this model too, and becomes one when it is given this model's flags. */
  readonly extends?: string;
  /** The key of the list whose rows are the graph's edges; by default "edges". */
  readonly edgeKey?: string;
  /** Whether even its evaluation needs a QP backend. */
  readonly needsBackend?: boolean;
  readonly options?: OptionSupport;
  /** They are applied in this order. A model that declares none is handed those of the built-in models. */
  readonly flags?: readonly ModelFlag[];
  /** Runs once the flags are merged in, with their values by name. Throws `InputError`. */
  checkFlags?(instance: DraftInstance, values: Readonly<Record<string, unknown>>, context?: FlagContext): void;
  readonly generators?: readonly InstanceGenerator[];
  /** The result may hold no tree, and then no details. */
  view?(instance: Instance, result: Result): View;
}

export interface ModelPlugin extends ModelDeclaration {
  /** Validates the instance; throws `InputError`. */
  create(instance: unknown, environment: ModelEnvironment): Model;
  /** The shape of its instances, as a zod schema or a JSON Schema. */
  readonly schema?: object;
  /** The model's part of a summary for people, one line each. */
  summarize?(result: Result): string[];
  /** The whole instance as a mixed-integer program. */
  formulate?(instance: unknown, environment?: ModelEnvironment): MixedIntegerProgram;
  /** What an instance says of the options of the named projection, for the command `project`. */
  projectionOptions?(instance: unknown, projection: string): ProjectionOptions | undefined;
  /** For the command `contingencies`. */
  contingencies?(instance: unknown): ContingencyStudy;
  readonly agents?: AgentPlugin;
}
