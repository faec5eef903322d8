import type { Projection } from "@tree-admm/core";

/** Links in order of level, over nodes numbered from 0. A node that no link enters is on level 0. */
export interface LevelledLinks {
  readonly tail: Int32Array;
  readonly head: Int32Array;
  readonly level: Int32Array;
}

export interface LevelPath extends Projection {
  /** Lowers each node's entry to its level on the last projection's path. */
  lowerLevels(levels: Int32Array): void;
}

/**
 * The link sets that hold a path from level 0 to `node` on rising levels. Exact: every link of negative weight, and
 * the lightest path when those count as 0, found level by level. The last argument is room for each node, which
 * the projections of one splitting share.
 */
export function levelPath(
  { tail, head, level }: LevelledLinks,
  node: number,
  { distance, via }: { distance: Float64Array; via: Int32Array },
): LevelPath {
  const size = tail.length;
  const total = new Float64Array(size);
  const before = new Int32Array(size);
  let last = -1;
  const search = (weights: Float64Array): void => {
    for (let i = 0; i < size; i++) {
      distance[tail[i]] = 0;
      via[tail[i]] = -1;
    }
    for (let i = 0; i < size; i++) distance[head[i]] = Infinity;
    for (let first = 0, end = 0; first < size; first = end) {
      for (; end < size && level[end] === level[first]; end++) {
        total[end] = distance[tail[end]] + (weights[end] > 0 ? weights[end] : 0);
        before[end] = via[tail[end]];
      }
      for (let i = first; i < end; i++) {
        if (total[i] >= distance[head[i]]) continue;
        distance[head[i]] = total[i];
        via[head[i]] = i;
      }
    }
  };
  return {
    size,
    exact: true,
    project(weights, out) {
      search(weights);
      last = via[node];
      for (let i = 0; i < size; i++) out[i] = weights[i] < 0 ? 1 : 0;
      for (let i = last; i >= 0; i = before[i]) out[i] = 1;
      return true;
    },
    contains(point) {
      search(Float64Array.from(point, (value) => 1 - value));
      return point.length === size && distance[node] === 0;
    },
    lowerLevels(levels) {
      for (let i = last; i >= 0; i = before[i]) levels[head[i]] = Math.min(levels[head[i]], level[i]);
    },
  };
}
