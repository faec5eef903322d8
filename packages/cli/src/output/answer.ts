import type { Model, ModelPlugin, Progress, Result } from "@tree-admm/core";
import type { Loaded } from "../input/instance.js";

/** All that a command has to show. */
export interface Answer {
  readonly result: Result;
  readonly loaded: Loaded;
  readonly model: Pick<Model, "graph" | "present">;
  readonly plugin?: ModelPlugin;
  readonly trace?: readonly Progress[];
  readonly settings?: Record<string, unknown>;
}
