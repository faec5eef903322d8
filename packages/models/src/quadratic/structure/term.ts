import type { Cycle, LinkedTree, RootedTree, Term, TermTracker } from "@tree-admm/core";
import { rowTerm } from "@tree-admm/local-search";
import { QUADRATIC } from "../parameters.js";
import { type Blocks, BlockValues, findBlocks } from "./blocks.js";
import { FlowCosts } from "./flow-costs.js";
import { pairCosts } from "./pair-costs.js";
import type { Structure } from "./structure.js";

/**
 * All of the model but its constant and the edges' own costs, as terms whose change in an exchange takes no solver. Null unless every
 * variable is a flow or has a closed form. They only guide the search: the model's evaluation judges each tree found.
 */
export function structureTerms(structure: Structure): Term[] | null {
  const { problem, separable, commodities, roots } = structure;
  const { graph } = problem;
  const { switchedBy, lower, upper } = separable;
  if (commodities.length * graph.edgeCount > QUADRATIC.mostFlows) return null;
  const isIdle = (e: number): boolean =>
    e >= 0 && (graph.tail[e] === graph.head[e] || (roots.includes(graph.tail[e]) && roots.includes(graph.head[e])));
  // Edges, variables that are 0 in every tree, and flows.
  const isKnown = Uint8Array.from(switchedBy, (e, j) =>
    Number(j < graph.edgeCount || isIdle(e) || (lower[j] === 0 && upper[j] === 0)),
  );
  for (const { direction } of commodities) for (const j of direction.keys()) isKnown[j] = 1;
  const conserving = new Set(commodities.flatMap(({ rows }) => rows));
  const coupling = [...problem.rows.keys()].filter((i) => !conserving.has(i) && !isKnown[separable.absorbedBy[i]]);
  const isOnEdges = (i: number): boolean => problem.rows[i].column.every((j) => j < graph.edgeCount);
  const edgeRows = coupling.filter(isOnEdges).map((i) => {
    const { column, coefficient, lower, upper } = problem.rows[i];
    return { edges: column, coefficients: coefficient, lower, upper };
  });
  const blocks = findBlocks(
    problem,
    separable,
    coupling.filter((i) => !isOnEdges(i)),
    isKnown,
  );
  if (!blocks) return null;
  return [
    ...(commodities.length + blocks.count > 0 ? [flowsAndBlocks(structure, blocks)] : []),
    ...(edgeRows.length > 0 ? [rowTerm(graph, edgeRows)] : []),
    ...(separable.pairs.length > 0 ? [pairCosts(graph.edgeCount, separable.pairs)] : []),
  ];
}

function flowsAndBlocks(structure: Structure, blocks: Blocks): Term {
  const { separable } = structure;
  const { graph } = structure.problem;
  const track = (tree: Pick<LinkedTree, "parentSlot">): TermTracker => new StructureTracker(structure, blocks, tree);
  let whole: TermTracker | undefined;
  return {
    track,
    onlyLimits:
      separable.squares.length === 0 &&
      [separable.linear, separable.curvature].every((part) =>
        part.subarray(graph.edgeCount).every((value) => value === 0),
      ),
    evaluate(tree) {
      whole ??= track({ parentSlot: Int32Array.from(tree.parent.keys()) });
      whole.reset(tree);
      return whole;
    },
  };
}

/** The limits are the flows' by slot, and then the blocks'. */
class StructureTracker implements TermTracker {
  readonly excess: Float64Array;
  objective = 0.5;
  private readonly structure: Structure;
  private readonly flows: FlowCosts[];
  /** Those with a variable in some block. */
  private readonly coupled: FlowCosts[];
  private readonly blocks: BlockValues | null;
  private readonly along: Int8Array;
  private flowCost = 0.5;

  constructor(structure: Structure, blocks: Blocks, tree: Pick<LinkedTree, "parentSlot">) {
    const { problem, separable, commodities, opposite } = structure;
    const { graph, program } = problem;
    const { start } = blocks.entries;
    this.structure = structure;
    this.excess = new Float64Array(graph.nodeCount + blocks.count);
    this.flows = commodities.map((commodity) => new FlowCosts(graph, tree, commodity, separable, opposite));
    this.coupled = this.flows.filter((_, k) =>
      [...commodities[k].direction.keys()].some((j) => start[j + 1] > start[j]),
    );
    this.blocks =
      blocks.count > 0 ? new BlockValues(blocks, separable, program, this.excess.subarray(graph.nodeCount)) : null;
    this.along = new Int8Array(graph.nodeCount);
  }

  get violation(): number {
    const { excess } = this;
    let sum = 0;
    for (let i = 0; i < excess.length; i++) sum += excess[i];
    return sum;
  }

  reset(tree: RootedTree): void {
    const { blocks, excess } = this;
    excess.fill(0);
    blocks?.clear();
    this.flowCost = this.flows.reduce((sum, flow) => sum + flow.reset(tree, excess, blocks), 0);
    for (const e of tree.edges) blocks?.shift(e, 1);
    this.finish();
  }

  price(cycle: Cycle, weights: Float64Array, change: Float64Array): number {
    const { flows, blocks, along, excess } = this;
    const { length, slots } = cycle;
    this.orient(cycle);
    let steps = 2 * length;
    let penalty = 0;
    for (let i = 0; i < length; i++) penalty += weights[slots[i]] * excess[slots[i]];
    for (let j = 0; j < length; j++) change[j] -= penalty;
    for (let k = 0; k < flows.length; k++) steps += flows[k].price(cycle, along, weights, change);
    if (!blocks) return steps;
    blocks.steps = steps;
    for (let j = 0; j < length; j++) {
      if (change[j] === Infinity) continue;
      this.shift(cycle, j, blocks);
      change[j] += blocks.price(weights, along.length);
    }
    return blocks.steps;
  }

  exchange(cycle: Cycle, position: number): void {
    const { flows, blocks, along, excess } = this;
    this.orient(cycle);
    if (blocks) this.shift(cycle, position, blocks);
    for (let i = 0; i < cycle.length; i++) excess[cycle.slots[i]] = 0;
    for (let k = 0; k < flows.length; k++) this.flowCost += flows[k].exchange(cycle, along, position, excess);
    this.finish();
  }

  private finish(): void {
    this.blocks?.commit();
    this.objective = this.flowCost + (this.blocks?.objective ?? 0);
  }

  private orient({ length, apex, edges, child }: Cycle): void {
    const { tail } = this.structure.problem.graph;
    for (let i = 0; i < length; i++) this.along[i] = (tail[edges[i]] === child[i]) === i < apex ? 1 : -1;
  }

  private shift(cycle: Cycle, position: number, blocks: BlockValues): void {
    blocks.shift(cycle.entering, 1);
    blocks.shift(cycle.edges[position], -1);
    for (let k = 0; k < this.coupled.length; k++) this.coupled[k].shift(cycle, this.along, position, blocks);
  }
}
