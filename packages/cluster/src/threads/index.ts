export { serveAgents, solveSharesOnThreads } from "./agents.js";
export type { ThreadOptions } from "./crew.js";
export { serveRestarts, solveOnThreads } from "./restarts.js";
