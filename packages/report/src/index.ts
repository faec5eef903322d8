export type { NetworkInput, ReportInput } from "./input.js";
export { renderNetworkSvg } from "./network.js";
export { renderReport } from "./report.js";
export { TraceRecorder } from "./trace.js";
