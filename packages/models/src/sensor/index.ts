export type { SensorDetails } from "./evaluator.js";
export { generateSensorField, type SensorFieldOptions } from "./generate.js";
export { sensorPlugin } from "./plugin.js";
export { type SensorInstance, sensorInstanceSchema } from "./schema.js";
