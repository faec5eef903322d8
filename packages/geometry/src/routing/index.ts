export { type Areas, type Corner, FreeSpace } from "./free-space.js";
export { Router } from "./router.js";
