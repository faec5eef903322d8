export { type ArborescenceOptions, arborescence } from "./arborescence.js";
export { binary } from "./binary.js";
export { type HopPathOptions, type HopPathProjection, hopPath } from "./hop-path.js";
export { HopRouteFinder } from "./kernels/hop-route-finder.js";
export { MinimumForest } from "./kernels/minimum-forest.js";
export { UnionFind } from "./kernels/union-find.js";
export { projectionPlugins } from "./plugins.js";
export { spanningTree } from "./spanning-tree.js";
