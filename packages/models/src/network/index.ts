export { networkPlugin } from "./plugin.js";
export type { NetworkDetails } from "./result/details.js";
export { type NetworkInstance, networkInstanceSchema } from "./schema.js";
