import type { AgentPlugin } from "../consensus/contracts.js";
import type { FormatPlugin } from "./format.js";
import type { ModelPlugin } from "./model-plugin.js";
import type { ProjectionPlugin } from "./projection.js";
import type { BackendPlugin } from "./qp.js";
import type { RowTerm, TermPlugin } from "./term-plugin.js";

/** The default export of a plugin module. */
export interface Plugin {
  readonly projections?: readonly ProjectionPlugin[];
  /** Limits and costs for the `network` model. */
  readonly terms?: readonly TermPlugin<RowTerm>[];
  readonly backends?: readonly BackendPlugin[];
  readonly models?: readonly ModelPlugin[];
  readonly formats?: readonly FormatPlugin[];
  /** How agents solve a model of the same name that has no `agents` of its own. */
  readonly agents?: readonly AgentPlugin[];
}
