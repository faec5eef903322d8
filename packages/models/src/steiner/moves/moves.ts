import type { Random } from "@tree-admm/core";
import { Dijkstra } from "@tree-admm/projections";
import { STEINER } from "../parameters.js";
import type { SteinerProblem } from "../problem.js";
import type { SortedArcs } from "../sorted-arcs.js";
import { VertexElimination } from "./elimination.js";
import type { UndoableForest } from "./forest.js";
import { VertexInsertion } from "./insertion.js";

const [INSERT_VERTEX, INSERT_KEY_VERTEX, ELIMINATE_VERTEX, ELIMINATE_KEY_VERTEX] = [0, 1, 2, 3];
/** The last kind is key-path exchange. */
export const MOVE_KINDS = 5;

/**
 * Draws a move near a key node. How far it searches is drawn too, as least / u for a uniform u: any range can occur,
 * while the mean grows only with the logarithm of the graph's size.
 */
export class SteinerMoves {
  private readonly problem: SteinerProblem;
  private readonly arcs: SortedArcs;
  private readonly forest: UndoableForest;
  private readonly random: Random;
  private readonly insertion: VertexInsertion;
  private readonly elimination: VertexElimination;

  constructor(problem: SteinerProblem, arcs: SortedArcs, forest: UndoableForest, random: Random) {
    const search = new Dijkstra(problem.graph.nodeCount);
    this.problem = problem;
    this.arcs = arcs;
    this.forest = forest;
    this.random = random;
    this.insertion = new VertexInsertion(problem, arcs, forest, search);
    this.elimination = new VertexElimination(problem, arcs, forest, search, random);
  }

  /** Returns a node of the new tree, or −1 if there is none. It may give up once the change must exceed `limit`. */
  attempt(kind: number, key: number, limit: number): number {
    const { forest, elimination, random } = this;
    elimination.reach = Math.min(forest.member.length, STEINER.moves.reach / (1 - random.next())) | 0;
    if (kind === INSERT_VERTEX || kind === INSERT_KEY_VERTEX)
      return this.insertNear(key, limit, kind !== INSERT_VERTEX);
    if (forest.degree[key] === 0) return -1;
    if (kind === ELIMINATE_VERTEX || kind === ELIMINATE_KEY_VERTEX) {
      return elimination.eliminate(key, limit, kind !== ELIMINATE_VERTEX);
    }
    let half = forest.first[key];
    for (let skip = random.below(forest.degree[key]); skip > 0; skip--) half = forest.next[half];
    return elimination.exchangeKeyPath(half, limit);
  }

  /** Inserts a node that lies about as far from the key node as its key paths are long. */
  private insertNear(key: number, limit: number, paths: boolean): number {
    const { forest, insertion, random } = this;
    const { first, next, far } = forest;
    const { start, node } = this.arcs;
    const { costs } = this.problem;
    const { radius, ties, stepsPerHop } = STEINER.moves;
    let longest = forest.degree[key] === 0 ? Infinity : 0;
    let centre = key;
    let hops = 0;
    for (let half = first[key]; half >= 0; half = next[half]) {
      let length = costs[half >> 1];
      for (let at = half; !forest.isKey(far[at]); length += costs[at >> 1]) {
        if (random.below(++hops + 1) === 0) centre = far[at];
        at = first[far[at]] === (at ^ 1) ? next[at ^ 1] : first[far[at]];
      }
      longest = Math.max(longest, length);
    }
    forest.steps += 2 * hops + forest.degree[key];
    for (let walk = paths ? random.below(3 + hops) : 1; walk > 0 && start[centre + 1] > start[centre]; walk--) {
      centre = node[start[centre] + random.below(start[centre + 1] - start[centre])];
    }
    const steps = paths ? (stepsPerHop * (2 + hops)) / (1 - random.next()) : 0;
    insertion.reach = Math.min(forest.member.length, STEINER.moves.keyPaths / (1 - random.next())) | 0;
    insertion.takesTies = random.next() < ties;
    if (!insertion.insert(centre, radius * longest + limit, steps)) return -1;
    return insertion.tidy(forest.change > limit ? this.eliminateRelieved(centre, limit) : centre);
  }

  /** A new node may make an old one needless that serves the same neighbours. Returns a node of the tree. */
  private eliminateRelieved(centre: number, limit: number): number {
    const { forest, insertion, elimination } = this;
    const { logged, change, member } = forest;
    for (let i = 0; i < insertion.relievedCount; i++) {
      const v = insertion.relieved[i];
      if (!member[v] || v === centre || !forest.isKey(v)) continue;
      const inTree = elimination.eliminate(v, limit, false);
      if (inTree >= 0) return member[centre] ? centre : inTree;
      forest.undo(logged, change);
    }
    return centre;
  }
}
