export { checkLimits, LIMITS } from "./limits.js";
export type { ReadInstanceOptions } from "./options.js";
export { formatPlugins, readInstance } from "./read.js";
export { readResult } from "./result.js";
export { createSource, type DecodeOptions } from "./text/decode.js";
export { writeLp } from "./writers/lp.js";
export { writeMps } from "./writers/mps.js";
