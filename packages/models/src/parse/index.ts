export { parseCostGraph } from "../shared/cost-graph.js";
export { parse } from "../shared/parse.js";
export { edgeQuantities } from "../shared/quantities.js";
export { capacityFactor, conversionFactor, isLength, scaled, type Units } from "../shared/units.js";
