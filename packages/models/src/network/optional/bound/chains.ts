import { adjacency } from "@tree-admm/core";
import type { EdgeCosts } from "../edge-costs.js";
import type { Core } from "./core.js";

/** Longer chains are divided, since pricing one takes time in the square of its length. */
const LONGEST = 100;
const CHAINS_PER_YIELD = 100;

/** A chain in one of its directions. Its step i takes `arcs[i]` to `nodes[i + 1]`. */
export interface Way {
  readonly nodes: Int32Array;
  readonly arcs: Int32Array;
}

/**
 * A path of the core between two junctions, whose inner nodes have no other edge and no choice: they are required, or
 * have neither load nor prize. A tree holds it in one of few states. State 0 runs through it backwards and the last
 * state forwards. Each state between them leaves out the edges between two required nodes, or an end and the next one.
 */
export interface Chain {
  /** Forwards and backwards. */
  readonly ways: readonly [Way, Way];
  /** For each way, by state: how many of its steps the tree takes. */
  readonly taken: readonly [Int32Array, Int32Array];
  /** By state: what those edges cost if no flow goes on beyond the chain; +∞ if no tree can have them. */
  readonly costs: Float64Array;
  /** The states of all chains are numbered in one run. */
  readonly firstState: number;
}

/** Null if there are more than `most`. */
export function* chainsOf(core: Core, costs: EdgeCosts, most: number): Generator<void, Chain[] | null, void> {
  const { arcs, isSource, required, prizes, loads } = core;
  const { tail, head } = arcs;
  const isOpen = (a: number): boolean => tail[a] !== head[a];
  const edgeCount = arcs.edgeCount / 2;
  // Both arcs of each edge that is left, open or not.
  const far = tail.map((own, a) => (isOpen(a) || isOpen(a ^ 1) ? tail[a ^ 1] : own));
  const { start, edge: leaving } = adjacency({ ...arcs, head: far }, "out");
  const isJunction = isSource.map((source, v) =>
    Number(source || start[v + 1] - start[v] !== 2 || (!required[v] && prizes[v] + loads[v] > 0)),
  );
  const junctions = Array.from(isJunction.keys()).filter((v) => isJunction[v]);
  const isUsed = new Uint8Array(edgeCount);
  const chains: Chain[] = [];
  let firstState = 0;
  for (const from of junctions) {
    for (let slot = start[from]; slot < start[from + 1]; slot++) {
      const [nodes, steps] = [[from], [] as number[]];
      for (let a = leaving[slot]; !isUsed[a >> 1]; ) {
        const v = far[a];
        isUsed[a >> 1] = 1;
        nodes.push(v);
        if (steps.push(a) === LONGEST && !isJunction[v]) isJunction[junctions[junctions.push(v) - 1]] = 1;
        if (isJunction[v]) break;
        a = leaving[start[v]] === (a ^ 1) ? leaving[start[v] + 1] : leaving[start[v]];
      }
      if (steps.length === 0) continue;
      const forwards = { nodes: Int32Array.from(nodes), arcs: Int32Array.from(steps) };
      const chain = chainOf(core, costs, forwards, firstState);
      firstState += chain.costs.length;
      if (chains.push(chain) > most) return null;
      if (chains.length % CHAINS_PER_YIELD === 0) yield;
    }
  }
  return chains;
}

function chainOf(core: Core, costs: EdgeCosts, forwards: Way, firstState: number): Chain {
  const { nodes, arcs } = forwards;
  const { length } = arcs;
  const backwards = { nodes: nodes.toReversed(), arcs: arcs.map((a) => a ^ 1).reverse() };
  const stops = Array.from(nodes.keys()).filter((i) => i === 0 || i === length || core.required[nodes[i]]);
  const ahead = Int32Array.from([0, ...stops]);
  const behind = Int32Array.from([...stops, length], (stop) => length - stop);
  const own = Float64Array.from(
    ahead,
    (steps, s) => wayCost(core, costs, forwards, steps) + wayCost(core, costs, backwards, behind[s]),
  );
  if (nodes[0] === nodes[length]) own[0] = own[own.length - 1] = Infinity;
  return { ways: [forwards, backwards], taken: [ahead, behind], costs: own, firstState };
}

function wayCost({ arcs: { tail, head }, loads }: Core, costs: EdgeCosts, { nodes, arcs }: Way, steps: number): number {
  let cost = 0;
  for (let i = steps - 1, flow = 0; i >= 0; i--) {
    const e = arcs[i] >> 1;
    flow += loads[nodes[i + 1]];
    cost += tail[arcs[i]] === head[arcs[i]] || flow > costs.capacity[e] ? Infinity : costs.at(e, flow);
  }
  return cost;
}

export const stateCount = (chains: readonly Chain[]): number =>
  chains.reduce((count, { costs }) => count + costs.length, 0);

/** The state that runs through the chain along this way. */
export const throughState = ({ costs }: Chain, way: number): number => (way === 0 ? costs.length - 1 : 0);
