import { type Graph, InputError, indexNodes, type RowTerm, type Warn, warnOnce } from "@tree-admm/core";
import { checkedRows } from "../rows/checked-rows.js";
import { rowLimit, separatedLimit } from "../rows/row-limit.js";
import type { Limit, LimitModule } from "./contract.js";
import { findPlugin, partsSchema, prepareParts } from "./named-parts.js";

const keys = { terms: partsSchema };

/** Plugins' terms. Each becomes a limit for its `evaluate`, one for its `rows` and one for its `separate`. */
export const pluginTerms: LimitModule<typeof keys> = {
  name: "terms",
  keys,
  publicKeys: ["terms", "positions"],
  prepare: ({ listedGraph: graph, roots, listedLoads: loads }, instance, environment) =>
    prepareParts("terms", instance.terms, (name, options, place) => {
      const nodes = indexNodes(graph);
      const positions = new Array<{ x: number; y: number } | undefined>(graph.nodeCount).fill(undefined);
      for (const { node, x, y } of instance.positions ?? []) positions[nodes.find(node)] = { x, y };
      const costs = Float64Array.from(instance.edges, ({ cost }) => cost);
      const edges = instance.edges.map(({ fields, ...edge }) => ({ ...fields, ...edge }));
      const plugin = findPlugin(environment.terms ?? [], name, "term");
      const own = plugin.prepare(graph, options, { roots, costs, edges, loads, positions });
      const limits = [...evaluated(own, name, place), ...rowsOf(own, graph, name, place, environment.warn ?? warnOnce)];
      if (limits.length === 0) throw new InputError(`${name}.prepare() must return { evaluate } or { rows }`);
      const details = typeof own.details === "function" && own.details.bind(own);
      return details
        ? limits.with(0, { ...limits[0], details: (tree) => ({ terms: { [name]: details(tree) } }) })
        : limits;
    }),
};

function rowsOf(own: RowTerm, graph: Graph, name: string, place: string, warn: Warn): Limit[] {
  const checked = (rows: unknown, source: string, at?: string) =>
    checkedRows(rows, graph.edgeCount, (problem) => new InputError(`the term ${name}'s ${source}${problem}`, at));
  const separate = typeof own?.separate === "function" && own.separate.bind(own);
  const separated = separate ? [separatedLimit(graph, (tree) => checked(separate(tree), "separate()", place))] : [];
  try {
    return own?.rows === undefined ? separated : [rowLimit(graph, checked(own.rows, "rows")), ...separated];
  } catch (error) {
    // Beside `evaluate`, a member of that name may be the term's own business.
    if (!(error instanceof InputError && own.evaluate)) throw error;
    warn(`${error.problem}, so its rows are left out`);
    return separated;
  }
}

/** The term's own evaluation, completed and held to the contract. */
function evaluated(own: RowTerm, name: string, place: string): Limit[] {
  if (typeof own?.evaluate !== "function") return [];
  const evaluate = own.evaluate.bind(own);
  const broken = (problem: string): InputError => new InputError(`the term ${name} ${problem}`, place);
  const least = own.onlyLimits ? 0 : (own.leastObjective ?? -Infinity);
  if (typeof least !== "number" || !(least < Infinity)) throw new InputError(`${name} has no number as leastObjective`);
  const evaluation = { objective: Infinity, violation: Infinity };
  const limit: Limit = {
    leastObjective: least,
    onlyLimits: own.onlyLimits,
    explain: own.explain?.bind(own),
    track: own.track?.bind(own),
    evaluate(tree) {
      const given = evaluate(tree);
      if ((given?.objective ?? given?.violation) === undefined) throw broken("must return { objective, violation }");
      const { objective = 0, violation = 0 } = given;
      if (typeof objective !== "number" || !(objective > -Infinity)) throw broken(`gave the objective ${objective}`);
      if (typeof violation !== "number" || !(violation >= 0)) throw broken(`gave the violation ${violation}`);
      if (own.onlyLimits && objective !== 0) throw broken(`declares onlyLimits, but gave the objective ${objective}`);
      if (objective < least) throw broken(`gave the objective ${objective}, below its leastObjective ${least}`);
      evaluation.objective = objective;
      evaluation.violation = violation;
      return evaluation;
    },
  };
  return [limit];
}
