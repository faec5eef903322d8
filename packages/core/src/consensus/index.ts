export type * from "./contracts.js";
export { type Faults, inProcessTransports } from "./in-process.js";
export { type AgentSettings, agentSettings, type ConsensusOptions } from "./settings.js";
export { parseShare, type Share, type Topology } from "./share.js";
export { assembleInstance, splitInstance } from "./split.js";
