import { adjacency, type EdgeList, type Evaluation, hopDistances, RootedTree } from "@tree-admm/core";
import type { Share, Trial } from "@tree-admm/core/consensus";
import { fits } from "../flows/loads.js";
import { plainProblem, withLimits } from "../problem.js";
import { NetworkEvaluator } from "../result/evaluator.js";
import { type LocalData, ownLoads } from "./local-data.js";
import { PartialSums } from "./partial-sums.js";
import type { HeldEdge } from "./share.js";

/** This agent's parent and children in a spanning tree of all agents, which each works out alike. */
function agentTree({ agent, agents, topology: { owner, tail, head } }: Share): { up: number; below: number[] } {
  const ends = { tail: Int32Array.from(tail, (v) => owner[v]), head: Int32Array.from(head, (v) => owner[v]) };
  const around = adjacency({ nodeCount: agents, edgeCount: tail.length, ...ends, directed: false });
  const depth = hopDistances(around, [0]);
  const parentOf = (a: number): number =>
    around.node.subarray(around.start[a], around.start[a + 1]).find((b) => depth[b] < depth[a]) ?? -1;
  return { up: parentOf(agent), below: [...depth.keys()].filter((a) => parentOf(a) === agent) };
}

/**
 * One agent's part of the evaluation. It pays half of each of its edges' costs, checks its own commodities, and answers
 * for the flow and the traffic on the edge above each of its nodes. In the slots of its sums, tree t's node v is t·n + v.
 */
export class LocalEvaluator {
  private readonly evaluator: NetworkEvaluator;
  private readonly edges: ReadonlyMap<number, HeldEdge>;
  private readonly loads: Float64Array;
  private readonly cables: readonly { readonly capacity: number; readonly factor: number }[];
  private readonly reduction: ReturnType<typeof agentTree> | null;
  private readonly rooted: RootedTree[] = [];

  constructor(
    private readonly share: Share,
    private readonly local: LocalData,
  ) {
    const { data, known, graph, costs, commodities } = local;
    const own = plainProblem({ graph, roots: known.roots, costs, commodities });
    const shape = known.limits.filter(({ kind }) => local.keepsShape && !(local.routesDepth && kind === "depth"));
    this.evaluator = new NetworkEvaluator(withLimits(own, [...own.limits, ...shape]));
    this.edges = new Map(data.edges.map((held) => [held.edge, held]));
    this.loads = ownLoads(local);
    this.cables = (data.common?.cables ?? [{ capacity: Infinity, factor: 1 }]).toSorted((a, b) => a.factor - b.factor);
    this.reduction = data.hasTraffic ? agentTree(share) : null;
  }

  examine(trees: readonly EdgeList[]): Trial {
    const { data, graph, known } = this.local;
    if (!data.hasFlows && !data.hasTraffic) return { part: (tree) => this.evaluator.evaluate(trees[tree]) };
    const rooted = trees.map((tree, t) => {
      this.rooted[t] ??= new RootedTree(graph, known.roots);
      return this.rooted[t].assign(tree) ? this.rooted[t] : null;
    });
    // The blocks are the flows, the total traffic, this subtree of agents' traffic, and each child's.
    const block = trees.length * graph.nodeCount;
    const sums = new PartialSums(block * (this.reduction ? 3 + this.reduction.below.length : 1));
    if (data.hasFlows) this.sumFlows(rooted, sums);
    if (this.reduction) this.sumTraffic(rooted, sums, this.reduction);
    return {
      exchange: sums,
      pending: () => sums.pending,
      part: (t) => {
        const evaluation = { ...this.evaluator.evaluate(trees[t]) };
        const slots = sums.state.subarray(t * graph.nodeCount);
        return rooted[t] ? this.addEdgeTerms(evaluation, rooted[t], slots, slots.subarray(block)) : evaluation;
      },
    };
  }

  /** A subtree's load goes to the agent of the node above it, and to no other. */
  private sumFlows(trees: readonly (RootedTree | null)[], sums: PartialSums): void {
    const {
      agent,
      topology: { owner },
    } = this.share;
    for (const [t, tree] of trees.entries()) {
      if (!tree) continue;
      const { order, parent, rootCount } = tree;
      const first = t * owner.length;
      const flow = sums.state.subarray(first, first + owner.length);
      for (let v = 0; v < owner.length; v++) {
        if (parent[v] < 0 || parent[parent[v]] < 0 || owner[v] === owner[parent[v]]) continue;
        if (owner[v] === agent) sums.send(owner[parent[v]], first + v);
        else if (owner[parent[v]] === agent) sums.expect(owner[v], first + v);
      }
      sums.rules.push(() => {
        for (const v of this.local.nodes) flow[v] = this.loads[v];
        for (let i = order.length - 1; i >= rootCount; i--)
          if (owner[parent[order[i]]] === agent) flow[parent[order[i]]] += flow[order[i]];
      });
    }
  }

  /** The demand on each edge of each tree is summed up the tree of agents, and the total comes back down. */
  private sumTraffic(
    trees: readonly (RootedTree | null)[],
    sums: PartialSums,
    { up, below }: ReturnType<typeof agentTree>,
  ): void {
    const { graph, data } = this.local;
    const block = trees.length * graph.nodeCount;
    const own = new Float64Array(block);
    for (const [t, tree] of trees.entries()) {
      for (const { from, to, demand = 0 } of tree ? data.commodities : []) {
        const top = tree?.lowestCommonAncestor(from, to) ?? -1;
        if (!tree || top < 0) continue;
        for (const end of [from, to])
          for (let v = end; v !== top; v = tree.parent[v]) own[t * graph.nodeCount + v] += demand;
      }
    }
    for (let i = 0; i < block; i++) {
      for (const [c, child] of below.entries()) {
        sums.send(child, block + i);
        sums.expect(child, (3 + c) * block + i);
      }
      if (up < 0) continue;
      sums.send(up, 2 * block + i);
      sums.expect(up, block + i);
    }
    sums.rules.push(() => {
      for (let i = 0; i < block; i++) {
        let sum = own[i];
        for (let c = 0; c < below.length; c++) sum += sums.state[(3 + c) * block + i];
        sums.state[(up < 0 ? 1 : 2) * block + i] = sum;
      }
    });
  }

  private addEdgeTerms(
    { objective, violation }: Evaluation,
    tree: RootedTree,
    flow: Float64Array,
    traffic: Float64Array,
  ): Evaluation {
    const { cables } = this;
    const { data, nodes } = this.local;
    const largest = cables.reduce((a, b) => (b.capacity > a.capacity ? b : a));
    const part = { objective, violation };
    for (const v of nodes) {
      const edge = this.edges.get(tree.parentEdge[v]);
      if (!edge) continue;
      if (data.hasTraffic) part.objective += traffic[v] * (edge.length ?? edge.cost);
      if (!data.hasFlows) continue;
      const { factor } = cables.find(({ capacity }) => fits(flow[v], capacity)) ?? largest;
      part.objective += edge.cost * (factor - cables[0].factor) + (edge.resistance ?? 0) * flow[v] ** 2;
      const capacity = Math.min(edge.capacity ?? data.common?.capacity ?? Infinity, largest.capacity);
      // As a share of the flow, since no agent knows the loads' unit.
      if (!fits(flow[v], capacity)) part.violation += 1 - capacity / flow[v];
    }
    return part;
  }
}
