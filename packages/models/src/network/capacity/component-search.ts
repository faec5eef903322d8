import type { EdgeList, Run, Work } from "@tree-admm/core";
import type { Lookups } from "../graph/lookups.js";
import { hasOnly } from "../limits/contract.js";
import type { NetworkProblem } from "../problem.js";
import { PARAMETERS } from "./parameters.js";
import { PartitionSearch } from "./partition-search.js";
import { RuinRecreate } from "./ruin-recreate.js";
import { withForcedBonus } from "./weights.js";

const SEEN_BY_BOTH = ["capacity", "cables", "flowCost", "forced"];
const SEEN_BY_PARTITION = [...SEEN_BY_BOTH, "depth"];
const BETWEEN_COMPONENTS = ["degree", "noCrossings", "conflicts", "supplies"];

/** The fewest components that the capacities at the roots allow. */
function fewestComponents({ graph, capacities, roots, totalLoad }: NetworkProblem): number {
  let largest = 0;
  for (let e = 0; capacities && e < capacities.length; e++) {
    if (roots.includes(graph.tail[e]) !== roots.includes(graph.head[e])) largest = Math.max(largest, capacities[e]);
  }
  return largest > 0 ? Math.ceil(totalLoad / largest) : 1;
}

/** The search over the components, which are the subtrees that hang from a root, where capacities make them the hard part. */
export class ComponentSearch {
  /** Whether it sees all that decides the tree, so that edge exchanges need only a descent afterwards. */
  readonly decides: boolean;
  /** Its share of the work. */
  readonly share: number;
  private readonly weights: Float64Array;
  /** Which of the two searches it runs. With both, they take turns. */
  private readonly partitions: boolean;
  private readonly recreates: boolean;
  private partition: PartitionSearch | undefined;
  private ruinRecreate: RuinRecreate | undefined;
  private turn = 0;

  /** Null unless the capacities force many small components. */
  static for(problem: NetworkProblem, run: Run, lookups: Lookups): ComponentSearch | null {
    const { graph, loads, capacities } = problem;
    const components = fewestComponents(problem);
    const suits = capacities && components > 1 && graph.nodeCount <= PARAMETERS.largestMeanComponent * components;
    return suits && loads ? new ComponentSearch(problem, loads, run, lookups) : null;
  }

  private constructor(
    private readonly problem: NetworkProblem,
    private readonly loads: Float64Array,
    private readonly run: Run,
    private readonly lookups: Lookups,
  ) {
    const { alone, withFlowCosts, besideOthers } = PARAMETERS.share;
    const isLinear = hasOnly(problem, ["capacity", "forced"]);
    const recreationSeesAll = hasOnly(problem, [...SEEN_BY_BOTH, ...BETWEEN_COMPONENTS]);
    const isCoupled = problem.limits.some(({ kind }) => BETWEEN_COMPONENTS.includes(kind));
    this.recreates = recreationSeesAll ? !isLinear : isCoupled;
    this.partitions = !(recreationSeesAll && isCoupled);
    this.decides = isLinear || !this.partitions;
    this.share = this.decides ? alone : hasOnly(problem, SEEN_BY_PARTITION) ? withFlowCosts : besideOthers;
    this.weights = withForcedBonus(problem, run);
  }

  /** One attempt of about so many steps, which offers what it finds. `use` is how much a relaxation uses each edge. */
  *improve(start: EdgeList, steps: number, use?: Float64Array): Work {
    const { problem, loads, weights, run, lookups } = this;
    if (this.recreates && (!this.partitions || this.turn++ % 2 === 0)) {
      if (!this.ruinRecreate?.covers(run.best.tree))
        this.ruinRecreate = new RuinRecreate(problem, loads, weights, yield* lookups.candidates(), run);
      yield* this.ruinRecreate.improve(start, steps, use);
    } else {
      this.partition ??= new PartitionSearch(problem, loads, weights, lookups.entering, run);
      yield* this.partition.improve(start, steps);
    }
  }
}
