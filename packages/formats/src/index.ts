export { checkLimits, LIMITS } from "./limits.js";
export { formatPlugins, type ReadInstanceOptions, readInstance } from "./read.js";
export { readResult } from "./result.js";
export { createSource, type DecodeOptions } from "./text/decode.js";
