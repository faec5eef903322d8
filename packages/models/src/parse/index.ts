export { parseCostGraph } from "../shared/cost-graph.js";
export { parse } from "../shared/parse.js";
export { capacityFactor, conversionFactor, isLength, scaled, type Units } from "../shared/units.js";
