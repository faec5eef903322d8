export { type SteinerInstance, steinerInstanceSchema } from "./schema.js";
