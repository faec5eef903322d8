// Models load this entry at every start, so it imports nothing heavier than the predicates.
export { pointsOfArc } from "./arc.js";
export { polylinesCross, segmentsCross } from "./crossing.js";
export { type CrsFacts, describeCrs, isSameCrs } from "./crs.js";
export { fromWebMercator, groundDistance, groundScale } from "./ground.js";
export { type Box, boxAround, centroid, isClockwise, type Polygon, polygonContains } from "./polygon.js";
export { distanceToPolyline, type Point, type Polyline, polylineLength } from "./polyline.js";
