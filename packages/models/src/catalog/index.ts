export { rowsBetween } from "../shared/edge-names.js";
export { type Amended, amendInstance, type FlagInput, flagsOf, impliedModel } from "./amend.js";
export { builtInModels, type LazyModel, type ModelName } from "./built-in.js";
export { usesBackend } from "./default-backend.js";
export { flagOf, parseFlagValue } from "./flag-value.js";
export { withOwnEdges, withoutOwnFields } from "./own-edges.js";
