export type { ConformanceCase } from "./conformance.js";
export * from "./projection.js";
export * from "./qp.js";
export * from "./transport.js";
