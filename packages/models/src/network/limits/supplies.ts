import {
  type Cycle,
  type EdgeRow,
  type Graph,
  InfeasibleError,
  type LinkedTree,
  nodeId,
  nodeLabel,
  type RootedTree,
  type Term,
  type TermTracker,
} from "@tree-admm/core";
import * as z from "zod/mini";
import { CycleFlows, subtreeLoads } from "../../shared/graph/cycle-flows.js";
import { nodeIdSchema } from "../../shared/parse.js";
import { fits, meanLoad, requiredLoad, tolerated } from "../flows/loads.js";
import type { RootSupply } from "../flows/supplies.js";
import { LARGEST_COST } from "../graph/lengths.js";
import { positionsWhere } from "../graph/trees.js";
import type { TreeProgram } from "../milp/formulate.js";
import { mustReach, nodesWhere } from "../optional/nodes.js";
import type { Network } from "../problem.js";
import type { LimitModule } from "./contract.js";

const amount = z.optional(z.number().check(z.minimum(0), z.maximum(LARGEST_COST)));
const keys = { supplies: z.optional(z.array(z.strictObject({ node: nodeIdSchema, capacity: amount, cost: amount }))) };

const shown = (load: number): number => Number(load.toPrecision(12));

/** No root feeds more than its capacity, and each that has an edge adds its cost. */
export const supplies: LimitModule<typeof keys> = {
  name: "supplies",
  keys,
  prepare(network) {
    const { graph, listedLoads: loads, supplies: all } = network;
    if (!loads || all.every(({ capacity, cost }) => capacity === Infinity && cost === 0)) return null;
    const flow = new Float64Array(graph.nodeCount);
    return {
      ...supplyTerm(graph, loads, all),
      leastObjective: leastSupplyCost(network),
      formulate: addSupplies,
      rows: () => feederRows(network),
      *refute() {
        const [needed, most] = [requiredLoad(network), all.reduce((sum, { capacity }) => sum + capacity, 0)];
        yield;
        if (fits(needed, tolerated(most))) return;
        throw new InfeasibleError(`the loads sum to ${shown(needed)}, but the supplies feed at most ${shown(most)}`);
      },
      details(tree) {
        subtreeLoads(tree, loads, flow);
        const used = all.filter(({ root }) => tree.degree[root] > 0);
        return {
          supplies: used.map(({ root, cost }) => ({ node: nodeId(graph, root), load: shown(flow[root]), cost })),
        };
      },
    };
  },
};

/** Some root has to feed, and those that do must hold the load: at least as many as the largest ones would. */
function leastSupplyCost(network: Network): number {
  if (nodesWhere(network, (v) => mustReach(network, v)).length === 0) return 0;
  const capacities = Float64Array.from(network.supplies, ({ capacity }) => capacity).sort();
  const costs = Float64Array.from(network.supplies, ({ cost }) => cost).sort();
  const needed = requiredLoad(network);
  let [held, least] = [0, 0];
  for (let i = 0; i < costs.length && (i === 0 || !fits(needed, tolerated(held))); i++) {
    held += capacities[costs.length - 1 - i];
    least += costs[i];
  }
  return least;
}

/** What the other supplies cannot feed has to leave a root, on enough edges to carry it. */
function feederRows(network: Network): EdgeRow[] {
  const { graph, supplies: all, capacities } = network;
  if (!capacities || all.length < 2) return [];
  const needed = requiredLoad(network);
  return all.flatMap(({ root }) => {
    const others = all.reduce((sum, other) => (other.root === root ? sum : sum + tolerated(other.capacity)), 0);
    if (fits(needed, others)) return [];
    const edges = positionsWhere(graph.edgeCount, (e) => (graph.tail[e] === root) !== (graph.head[e] === root));
    const widest = edges.reduce((most, e) => Math.max(most, capacities[e]), 0);
    return widest > 0 ? { edges, lower: Math.max(1, Math.ceil((needed - tolerated(others)) / tolerated(widest))) } : [];
  });
}

/** A supply is open if an arc leaves its root, and the flow on those arcs is at most its capacity. */
function addSupplies(tree: TreeProgram): void {
  const { program, problem, scope } = tree;
  for (const { root, capacity, cost } of problem.supplies) {
    const open = program.column(`open_${root + 1}`, { cost, upper: 1, integer: true });
    for (const { arc, name } of tree.oriented().filter(({ from }) => from === root)) {
      program.row(`feed_${name}`, -Infinity, 0, [
        [arc, 1],
        [open, -1],
      ]);
    }
    if (capacity === Infinity) continue;
    const { unit, arcs } = tree.flows();
    const fed = arcs.flatMap(({ from, flow }) => (from === root ? flow : []));
    program.row(`supply_${root + 1}`, -Infinity, 0, [...fed, [open, (-(1 + (scope.slack ?? 0)) * capacity) / unit]]);
  }
}

/** The violation is the sum of the overloads, in mean loads. */
export function supplyTerm(graph: Graph, loads: Float64Array, all: readonly RootSupply[]): Term {
  const flow = new Float64Array(graph.nodeCount);
  const perLoad = 1 / meanLoad(loads);
  const evaluation = { objective: 0, violation: 0 };
  return {
    onlyLimits: all.every(({ cost }) => cost === 0),
    evaluate(tree) {
      subtreeLoads(tree, loads, flow);
      evaluation.objective = 0;
      evaluation.violation = 0;
      for (let i = 0; i < all.length; i++) {
        const { root, capacity, cost } = all[i];
        if (tree.degree[root] > 0) evaluation.objective += cost;
        evaluation.violation += Math.max(0, flow[root] - tolerated(capacity)) * perLoad;
      }
      return evaluation;
    },
    explain(tree) {
      subtreeLoads(tree, loads, flow);
      return all
        .filter(({ root, capacity }) => !fits(flow[root], capacity))
        .map(
          ({ root, capacity }) =>
            `the supply ${nodeLabel(graph, root)} feeds ${shown(flow[root])}; its capacity is ${capacity}`,
        );
    },
    track: (tree) => new SupplyTracker(graph, tree, loads, all, perLoad),
  };
}

/** Only a cycle through two roots changes anything: the load below the leaving edge passes from one to the other. */
class SupplyTracker implements TermTracker {
  objective = Infinity;
  violation = Infinity;
  readonly excess: Float64Array;
  private readonly flows: CycleFlows;
  private readonly fed: Float64Array;
  /** Each root's place among the supplies, and −1 for other nodes. */
  private readonly placeOf: Int32Array;

  constructor(
    private readonly graph: Graph,
    private readonly tree: LinkedTree,
    loads: Float64Array,
    private readonly all: readonly RootSupply[],
    private readonly perLoad: number,
  ) {
    this.excess = new Float64Array(all.length);
    this.fed = new Float64Array(all.length);
    this.flows = new CycleFlows(tree, loads);
    this.placeOf = new Int32Array(graph.nodeCount).fill(-1);
    for (const [i, { root }] of all.entries()) this.placeOf[root] = i;
  }

  reset(rooted: RootedTree): void {
    const { parent, parentSlot } = this.tree;
    this.flows.reset(rooted);
    this.fed.fill(0);
    for (let v = 0; v < parent.length; v++) {
      if (parent[v] >= 0 && parent[parent[v]] < 0) this.fed[this.placeOf[parent[v]]] += this.flows.flow[parentSlot[v]];
    }
    this.update();
  }

  price(cycle: Cycle, weights: Float64Array, change: Float64Array): number {
    const { excess, fed } = this;
    const a = this.tailSupply(cycle);
    const b = this.headSupply(cycle);
    if (a === b || a < 0 || b < 0) return 1;
    const signed = this.flows.read(cycle);
    for (let j = 0; j < cycle.length; j++) {
      change[j] += weights[a] * (this.excessAt(a, fed[a] - signed[j]) - excess[a]) + this.costChange(cycle, j, a);
      change[j] += weights[b] * (this.excessAt(b, fed[b] + signed[j]) - excess[b]) + this.costChange(cycle, j, b);
    }
    return 6 * cycle.length;
  }

  exchange(cycle: Cycle, position: number): void {
    const a = this.tailSupply(cycle);
    const b = this.headSupply(cycle);
    this.flows.exchange(cycle, position);
    if (a === b || a < 0 || b < 0) return;
    this.fed[a] -= this.flows.signed[position];
    this.fed[b] += this.flows.signed[position];
    this.update();
  }

  private tailSupply({ entering, apex, parent }: Cycle): number {
    return this.placeOf[apex > 0 ? parent[apex - 1] : this.graph.tail[entering]];
  }

  private headSupply({ entering, apex, length, parent }: Cycle): number {
    return this.placeOf[apex < length ? parent[apex] : this.graph.head[entering]];
  }

  private excessAt(i: number, load: number): number {
    return Math.max(0, load - tolerated(this.all[i].capacity)) * this.perLoad;
  }

  private costChange({ entering, parent }: Cycle, position: number, i: number): number {
    const { root, cost } = this.all[i];
    const degree = this.tree.degree[root];
    if (this.graph.tail[entering] === root || this.graph.head[entering] === root) return degree === 0 ? cost : 0;
    return degree === 1 && parent[position] === root ? -cost : 0;
  }

  private update(): void {
    const { all, excess } = this;
    this.objective = 0;
    this.violation = 0;
    for (let i = 0; i < all.length; i++) {
      excess[i] = this.excessAt(i, this.fed[i]);
      this.violation += excess[i];
      if (this.tree.degree[all[i].root] > 0) this.objective += all[i].cost;
    }
  }
}
