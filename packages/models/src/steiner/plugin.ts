import { type Model, type ModelPlugin, type NodeId, warnOnce } from "@tree-admm/core";
import { billLines } from "../shared/bill.js";
import { gapTolerance } from "../shared/cost-scale.js";
import { parse } from "../shared/parse.js";
import { withQuantities } from "../shared/quantities.js";
import { withUnits } from "../shared/units.js";
import { formulateSteiner } from "./bound/program.js";
import { steinerDeclaration } from "./declaration.js";
import { type SteinerDetails, SteinerEvaluator } from "./evaluator.js";
import { amountsOf, compileSteiner } from "./problem.js";
import { steinerInstanceSchema } from "./schema.js";
import { SteinerStrategy } from "./strategy.js";

const MOST_LISTED = 12;

const amount = (value: number): string => String(Number(value.toPrecision(10)));

function listed(ids: readonly NodeId[]): string {
  const more = ids.length > MOST_LISTED ? ` and ${ids.length - MOST_LISTED} more` : "";
  return ids.slice(0, MOST_LISTED).join(", ") + more;
}

export const steinerPlugin: ModelPlugin = {
  ...steinerDeclaration,
  schema: steinerInstanceSchema,
  create(instance, { warn = warnOnce } = {}) {
    const problem = compileSteiner(instance);
    const evaluator = new SteinerEvaluator(problem);
    if (problem.terminals.length < 2 && problem.forced.length === 0 && !problem.prizes.some((prize) => prize > 0)) {
      warn("one terminal or root and no prizes leave nothing to connect; --terminal names the nodes to reach");
    }
    const model: Model = {
      name: "steiner",
      options: steinerDeclaration.options,
      graph: problem.graph,
      gapTolerance: gapTolerance(amountsOf(problem), 2 * problem.graph.nodeCount),
      evaluate: (tree) => evaluator.evaluate(tree),
      explain: (tree) => evaluator.explain(tree),
      plan: (run) => new SteinerStrategy(problem, run),
    };
    return withUnits(withQuantities(model, instance), instance);
  },
  formulate: (instance) => formulateSteiner(compileSteiner(instance)),
  projectionOptions(instance, projection) {
    if (projection !== "steiner-tree") return undefined;
    const { root, terminals, prizes, forced, forbidden } = parse(steinerInstanceSchema, instance);
    return {
      root,
      terminals,
      forced,
      forbidden,
      prizes: prizes && Object.fromEntries(prizes.map(({ node, prize }) => [node, prize])),
    };
  },
  summarize({ details }) {
    if (!("nodes" in details)) return [];
    const { nodes, steinerNodes, leftOut, edgeCost, prizesCollected, prizesForgone } = details as SteinerDetails;
    const lines = [
      nodes.length === 1 ? `The tree is the single node ${nodes[0]}` : `The tree has ${nodes.length} nodes`,
    ];
    if (steinerNodes.length > 0) lines.push(`Steiner nodes: ${listed(steinerNodes)}`);
    if (prizesCollected + prizesForgone > 0) {
      lines.push(
        `Edges cost ${amount(edgeCost)}; prizes collected ${amount(prizesCollected)}, forgone ${amount(prizesForgone)}`,
      );
    }
    if (leftOut.length > 0) lines.push(`Left out: ${listed(leftOut)}`);
    return [...lines, ...billLines({ details })];
  },
};
