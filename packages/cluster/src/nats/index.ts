export { connectionOptions, type NatsAccess, type NatsConnectionOptions } from "./access.js";
export { type NatsAgentOptions, solveSharesOverNats } from "./agents.js";
export type { CoordinatorOptions } from "./coordinator.js";
export { type HostOptions, serveOverNats } from "./host.js";
export type { NatsOptions } from "./link.js";
export { solveRestartsOverNats } from "./restarts.js";
