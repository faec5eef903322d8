import type { Model, ModelPlugin, Progress, Result } from "@tree-admm/core";
import type { Loaded } from "../input/instance.js";

/** What a result is about. */
export interface Subject {
  readonly loaded: Loaded;
  readonly model: Pick<Model, "graph" | "present">;
  readonly plugin?: ModelPlugin;
}

/** All that a command has to show. */
export interface Answer {
  readonly result: Result;
  /** Absent when the time ran out before the model was built. */
  readonly subject?: Subject;
  readonly trace?: readonly Progress[];
  readonly settings?: Record<string, unknown>;
}
