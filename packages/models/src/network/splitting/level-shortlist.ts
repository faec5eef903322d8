import type { Random } from "@tree-admm/core";
import type { LevelArcs } from "@tree-admm/projections";
import type { LevelBound } from "../bound/level-bound.js";
import { PARAMETERS } from "../parameters.js";

/** An arc that puts its head on one level. */
export interface Link {
  readonly arc: number;
  readonly level: number;
}

const { linksPerNode, linksPerBlock, noise } = PARAMETERS.layered;

/**
 * For each node its link in the feasible tree that `known` gives the levels of, and its most promising others: by reduced
 * cost once the bound has any, else the cheapest on each level. Sorted by level; the known centre stays fixed.
 */
export function shortlistLinks(arcs: LevelArcs, known: Int32Array, { ranked }: LevelBound, random: Random): Link[] {
  const { nodeCount, deepest, centreLevels, start, tail } = arcs;
  const firstFree = Math.max(1, centreLevels);
  const scored = (v: number): (Link & { score: number })[] => {
    const found: (Link & { score: number })[] = [];
    for (let level = firstFree; level <= deepest; level++) {
      if (ranked) {
        const state = v * (deepest + 1) + level;
        for (let link = ranked.graph.start[state]; link < ranked.graph.start[state + 1]; link++) {
          const arc = ranked.graph.arc[link];
          if (arc >= 0) found.push({ arc, level, score: ranked.added[link] * (1 - noise * random.next()) });
        }
      } else {
        let arc = start[v];
        while (arc < start[v + 1] && known[tail[arc]] > level + 1 - random.below(3)) arc++;
        if (arc < start[v + 1]) found.push({ arc, level, score: random.next() });
      }
    }
    return found;
  };
  const links: Link[] = [];
  for (let v = 0; v < nodeCount; v++) {
    if (known[v] === 0) continue;
    const own = { arc: arcs.cheapestParent(known, v), level: known[v] };
    const others =
      known[v] < firstFree ? [] : scored(v).filter(({ arc, level }) => arc !== own.arc || level !== own.level);
    random.shuffle(others);
    links.push(own, ...others.sort((a, b) => a.score - b.score).slice(0, linksPerNode));
  }
  // A link is of use only if its tail can be on a shallower level.
  const shallowest = known.slice();
  return links
    .sort((a, b) => a.level - b.level)
    .filter(({ arc, level }) => {
      if (shallowest[tail[arc]] >= level) return false;
      shallowest[arcs.head[arc]] = Math.min(shallowest[arcs.head[arc]], level);
      return true;
    });
}

/** For each node below level 0, the links that can lie on its way up, as rising positions in `links`. */
export function ancestorLinks(arcs: LevelArcs, links: readonly Link[]): { node: number; positions: Int32Array }[] {
  const entering = Array.from({ length: arcs.nodeCount }, (): number[] => []);
  for (const [position, { arc }] of links.entries()) entering[arcs.head[arc]].push(position);
  const above = links.map(({ arc, level }) => entering[arcs.tail[arc]].filter((other) => links[other].level < level));
  return entering.flatMap((own, node) => {
    const taken = new Set(own);
    for (const position of taken) {
      const count = Math.min(above[position].length, taken.size < linksPerBlock ? Infinity : 1);
      for (let i = 0; i < count; i++) taken.add(above[position][i]);
    }
    return own.length > 0 ? [{ node, positions: Int32Array.from(taken).sort() }] : [];
  });
}
