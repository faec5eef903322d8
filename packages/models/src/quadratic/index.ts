export { type QuadraticInstance, quadraticInstanceSchema } from "./schema.js";
