export { type FeederOptions, generateFeeder } from "./generate.js";
export { radialPlugin } from "./plugin.js";
export type { RadialDetails } from "./result/details.js";
export { type RadialInstance, radialInstanceSchema } from "./schema.js";
