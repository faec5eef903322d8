export { steinerPlugin } from "./plugin.js";
export { type SteinerInstance, steinerInstanceSchema } from "./schema.js";
