export type { SitePlace } from "./attach.js";
export type { Crossings } from "./join.js";
export {
  buildStreetGraph,
  type StrayPiece,
  type StreetEdge,
  type StreetGraph,
  type StreetOptions,
} from "./street-graph.js";
