export { type GraphOptions, generateEuclideanGraph, generateRandomGraph } from "./generate.js";
export { hopPlugin } from "./plugin.js";
export { type HopInstance, hopInstanceSchema } from "./schema.js";
