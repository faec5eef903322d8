// Models load this entry at every start, so it imports nothing heavier than the predicates.
export { polylinesCross, segmentsCross } from "./crossing.js";
export { distanceToPolyline, type Point, type Polyline, polylineLength } from "./polyline.js";
