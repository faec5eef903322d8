import { growingPenalty, type Projection, type Settings, type Splitting } from "@tree-admm/core";
import { Containment } from "../../shared/splitting/containment.js";
import { addPricedRows, type PricedRows, RowStep } from "../../shared/splitting/row-step.js";
import { FlowStep } from "./flow-step.js";
import { addLoadFlow, type LoadFlow } from "./load-flow.js";

/** A set whose member must lie inside the tree, with its entries' positions in the tree's block and their first multipliers. */
export interface Block {
  readonly projection: Projection;
  readonly positions: Int32Array;
  readonly multipliers: Float64Array;
  /** What each entry adds to the objective. */
  readonly routeCosts?: Float64Array | undefined;
}

export interface RhoSchedule {
  readonly iterations: number;
  readonly firstRho: number;
  readonly rhoGrowth: number;
}

/** The cheapest tree that lies in each of the sets `trees`, holds a member of each block, carries the `flows` and keeps the `rows`. */
export function containmentSplitting(
  trees: readonly Projection[],
  costs: Float64Array,
  blocks: readonly Block[],
  { iterations, firstRho, rhoGrowth }: RhoSchedule,
  { backend }: Pick<Settings, "backend">,
  flows: LoadFlow | null = null,
  rows: PricedRows | null = null,
): Splitting {
  const size = costs.length;
  const owner = new Int32Array(blocks.reduce((sum, { positions }) => sum + positions.length, 0));
  const routeCosts = blocks.some((block) => block.routeCosts) ? new Float64Array(owner.length) : undefined;
  let offset = 0;
  for (const block of blocks) {
    owner.set(block.positions, offset);
    if (block.routeCosts) routeCosts?.set(block.routeCosts, offset);
    offset += block.positions.length;
  }
  return {
    blocks: [...trees, ...blocks.map(({ projection }) => projection)],
    inequalities: { owner, costs: routeCosts },
    ...convexStep(costs, trees.length, owner, flows, rows, backend !== undefined),
    penalty: growingPenalty(firstRho, rhoGrowth * firstRho, iterations),
    iterations,
    start: "random",
    initialize(_, dual, rho) {
      // The convex step is at rest where ρη = λ and the trees' ρμ add up to c + Aᵀπ − Σ λ.
      const unpaid = costs.slice();
      rows?.matrix.addPrices(rows.multipliers, unpaid);
      let entry = trees.length * size;
      for (const { positions, multipliers } of blocks) {
        for (let i = 0; i < positions.length; i++) {
          dual[entry++] = multipliers[i] / rho;
          unpaid[positions[i]] -= multipliers[i];
        }
      }
      for (let i = 0; i < trees.length * size; i++) dual[i] = unpaid[i % size] / (rho * trees.length);
    },
  };
}

function convexStep(
  costs: Float64Array,
  copies: number,
  owner: Int32Array,
  flows: LoadFlow | null,
  rows: PricedRows | null,
  asProgram: boolean,
): Pick<Splitting, "convex" | "continuous"> {
  if (!asProgram) {
    const step = flows ? new FlowStep(flows, copies, owner) : new Containment(costs, copies, owner);
    return { convex: rows ? new RowStep(step, rows, costs.length, copies) : step };
  }
  const builder = new Containment(costs, copies, owner).program();
  if (flows) addLoadFlow(builder, flows);
  if (rows) addPricedRows(builder, rows);
  const convex = builder.build();
  return { convex, continuous: convex.linear.length - copies * costs.length - owner.length };
}
