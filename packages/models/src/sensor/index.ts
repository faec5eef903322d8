export { type SensorInstance, sensorInstanceSchema } from "./schema.js";
