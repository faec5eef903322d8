export { parse } from "../shared/parse.js";
