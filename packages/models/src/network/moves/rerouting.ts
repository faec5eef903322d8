import { EdgeList, type Run, type Work } from "@tree-admm/core";
import { geometricCooling, metropolisThreshold, runAnnealing } from "@tree-admm/local-search";
import type { NetworkContext } from "../context.js";
import { byCost, gather } from "../graph/trees.js";
import { placeOf, type RouteCandidates, routeFinders, routesIn } from "../routes/candidates.js";
import { SEARCH } from "./parameters.js";
import { RouteForest } from "./route-forest.js";

const { firstTemperature, lastTemperature, movesPerYield, mostLifted, stray, mostNoise, attempts, unrouted } =
  SEARCH.rerouting;

/** A search on a part of the graph that holds the minimum tree, from those of `tree`'s routes that keep to their limits. */
export function* rerouting(
  context: NetworkContext,
  part: RouteCandidates,
  tree: EdgeList | null,
  unit: number,
): Generator<void, Rerouting, void> {
  const { problem, commodities, minimumTree, run } = context;
  const position = (edge: number): number => placeOf(part.edges, edge);
  const cheapest = byCost(minimumTree.sorted(), problem.costs).map(position);
  const forest = new RouteForest(part, yield* routeFinders(part), gather(problem.costs, part.edges), cheapest);
  const routed = part.subgraphs.map(({ index }) => commodities[index]);
  for (const [f, route] of (tree ? routesIn(problem, routed, tree) : []).entries()) {
    const positions = route.map(position);
    if (route.length > forest.routes[f].length || positions.includes(-1)) continue;
    for (const e of positions) forest.extend(f, e);
  }
  return new Rerouting(forest, run, unit);
}

/** Annealing whose move takes out a few routes and lays each again at the least added cost, a little blurred. */
export class Rerouting {
  private readonly forest: RouteForest;
  private readonly run: Run;
  private readonly unit: number;
  private readonly weights: Float64Array;
  private readonly tree: EdgeList;
  /** The commodities that the present move reroutes, and their routes before it. */
  private readonly lifted: Int32Array;
  private liftedCount = 0;
  private readonly isLifted: Uint8Array;
  private readonly oldRoutes: readonly Int32Array[];
  private readonly oldLengths: Int32Array;
  private readonly marked: Int32Array;
  private stamp = 0;

  constructor(forest: RouteForest, run: Run, unit: number) {
    const { routes, part } = forest;
    this.forest = forest;
    this.run = run;
    this.unit = unit;
    this.weights = new Float64Array(part.edges.length);
    this.tree = new EdgeList(part.graph.nodeCount);
    this.lifted = new Int32Array(routes.length);
    this.isLifted = new Uint8Array(routes.length);
    this.oldRoutes = routes.map((route) => route.slice());
    this.oldLengths = new Int32Array(routes.length);
    this.marked = new Int32Array(part.graph.nodeCount);
  }

  /** Gives each commodity that has no route its cheapest one, in turn, and offers the tree. */
  private *construct(): Work {
    const { forest } = this;
    forest.complete();
    for (let f = 0; f < forest.lengths.length; f++) {
      if (forest.lengths[f] === 0 && !this.lay(f, 0, Infinity)) forest.complete();
      yield;
    }
    this.offer();
  }

  *anneal(moves: number): Work {
    const { forest, run, unit } = this;
    yield* this.construct();
    let present = forest.cost + this.unroutedPenalty();
    let best = present;
    const tryMove = (temperature: number): number => {
      const allowed = present + metropolisThreshold(temperature, run.random);
      this.lift();
      const value = this.relay(allowed);
      if (value <= allowed) present = value;
      else this.restore();
      if (present < best) this.offer();
      best = Math.min(best, present);
      return 1;
    };
    const cooling = geometricCooling(firstTemperature * unit, lastTemperature * unit);
    yield* runAnnealing(tryMove, { steps: moves, cooling, stepsPerYield: movesPerYield });
  }

  private offer(): void {
    this.forest.complete(this.tree);
    this.run.offer(this.tree);
  }

  private penaltyOf(f: number): number {
    return unrouted * this.unit * this.forest.routes[f].length;
  }

  private unroutedPenalty(): number {
    const { lengths } = this.forest;
    let penalty = 0;
    for (let f = 0; f < lengths.length; f++) if (lengths[f] === 0) penalty += this.penaltyOf(f);
    return penalty;
  }

  /** Lifts one commodity at random, and a few more, mostly ones whose routes touch those already lifted. */
  private lift(): void {
    const { forest, isLifted } = this;
    const { random } = this.run;
    const count = isLifted.length;
    const wanted = 1 + random.below(Math.min(count, mostLifted));
    isLifted.fill(0);
    this.liftedCount = 0;
    this.stamp++;
    this.liftOne(random.below(count));
    for (let draw = 0; draw < 4 * count && this.liftedCount < wanted; draw++) {
      const f = random.below(count);
      if (isLifted[f]) continue;
      if (forest.lengths[f] === 0 || this.touchesLifted(f) || random.next() < stray) this.liftOne(f);
    }
  }

  private touchesLifted(f: number): boolean {
    const { routes, lengths, part } = this.forest;
    for (let i = 0; i < lengths[f]; i++) {
      const e = routes[f][i];
      if (this.marked[part.graph.tail[e]] === this.stamp || this.marked[part.graph.head[e]] === this.stamp) return true;
    }
    return false;
  }

  private liftOne(f: number): void {
    const { forest, marked, stamp, lifted } = this;
    const { routes, lengths, part } = forest;
    for (let i = 0; i < lengths[f]; i++) {
      const e = routes[f][i];
      this.oldRoutes[f][i] = e;
      marked[part.graph.tail[e]] = stamp;
      marked[part.graph.head[e]] = stamp;
    }
    this.oldLengths[f] = lengths[f];
    this.isLifted[f] = 1;
    const place = this.run.random.below(this.liftedCount + 1);
    lifted[this.liftedCount++] = lifted[place];
    lifted[place] = f;
    forest.remove(f);
  }

  /** Lays the lifted routes again. The cost only grows, so it gives up, with +∞, once that is above `allowed`. */
  private relay(allowed: number): number {
    const { forest, lifted } = this;
    const noise = this.run.random.next() * mostNoise;
    let penalty = this.unroutedPenalty();
    for (let i = 0; i < this.liftedCount; i++) penalty -= this.penaltyOf(lifted[i]);
    forest.complete();
    for (let i = 0; i < this.liftedCount; i++) {
      if (!this.lay(lifted[i], noise, allowed - penalty - forest.cost)) {
        penalty += this.penaltyOf(lifted[i]);
        if (forest.cost + penalty > allowed) return Infinity;
        forest.complete();
      }
      if (forest.cost + penalty > allowed) return Infinity;
    }
    return forest.cost + penalty;
  }

  /** The forest must be complete before, and is so afterwards if this returns true. */
  private lay(f: number, noise: number, budget: number): boolean {
    const { forest, weights } = this;
    const { random } = this.run;
    const { positions } = forest.part.subgraphs[f];
    const finder = forest.finders[f];
    forest.addedCosts(f, weights);
    for (let i = 0; i < positions.length; i++) {
      if (weights[i] > budget) weights[i] = Infinity;
      else if (weights[i] > 0) weights[i] *= 1 - noise * random.next();
    }
    for (let attempt = 0; attempt < attempts && finder.find(weights) <= Math.min(budget, Number.MAX_VALUE); attempt++) {
      for (let i = 0; i < finder.length; i++) forest.extend(f, positions[finder.edges[i]]);
      if (forest.complete()) return true;
      forest.remove(f);
      let barred = random.below(finder.length);
      while (forest.uses[positions[finder.edges[barred]]] > 0) barred = (barred + 1) % finder.length;
      weights[finder.edges[barred]] = Infinity;
    }
    return false;
  }

  private restore(): void {
    const { forest, lifted, oldRoutes, oldLengths } = this;
    for (let i = 0; i < this.liftedCount; i++) {
      const f = lifted[i];
      forest.remove(f);
      for (let hop = 0; hop < oldLengths[f]; hop++) forest.extend(f, oldRoutes[f][hop]);
    }
  }
}
