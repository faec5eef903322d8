import { createGraph, type Graph, InputError, indexNodes, type QuadraticProgram } from "@tree-admm/core";
import { parse } from "../shared/parse.js";
import { type StatedFlow, stateFlows } from "./flows.js";
import { buildProgram, type ProgramParts, type Square } from "./program.js";
import { type QuadraticInstance, quadraticInstanceSchema, type Reference, type Terms } from "./schema.js";
import { type Row, type Sum, valueAt } from "./sums.js";

/** The square of a longer sum would fill the convex step's matrix. */
const LONGEST_EXPANDED = 16;

/** A quadratic instance over numbered columns: the edges, the continuous variables, and those of the flows. */
export interface QuadraticProblem {
  readonly instance: QuadraticInstance;
  readonly graph: Graph;
  readonly rows: readonly Row[];
  readonly flows: readonly StatedFlow[];
  readonly parts: ProgramParts & { readonly constant: number; readonly squares: readonly Square[] };
  /** On these columns and rows, with each edge between 0 and 1. */
  readonly program: QuadraticProgram;
  /** The same, kept sparse for the convex step: a long sum that is squared has a further column and row. */
  readonly relaxation: QuadraticProgram;
  /** Summed as the user wrote it, since expanding a square can cancel digits. */
  objective(point: Float64Array): number;
}

/** Turns references into columns. */
class ColumnIndex {
  private readonly edgeCount: number;
  private readonly flows: Map<string, StatedFlow>;
  private readonly named = new Map<string, number>();

  constructor({ edges, variables = [] }: QuadraticInstance, flows: readonly StatedFlow[]) {
    this.flows = new Map(flows.map((flow) => [flow.name, flow]));
    this.edgeCount = edges.length;
    variables.forEach(({ name }, i) => {
      if (this.named.has(name)) throw new InputError(`${JSON.stringify(name)} is listed twice`, `variables[${i}].name`);
      this.named.set(name, edges.length + i);
    });
  }

  /** The columns whose sum the reference stands for. */
  of(reference: Reference, place: string): number[] {
    if (typeof reference === "string") {
      const column = this.named.get(reference);
      if (column === undefined) throw new InputError(`unknown variable ${JSON.stringify(reference)}`, place);
      return [column];
    }
    const { edge, flow } = reference;
    if (edge > this.edgeCount)
      throw new InputError(`there is no edge in row ${edge}; the last is ${this.edgeCount}`, place);
    if (flow === undefined) return [edge - 1];
    const stated = this.flows.get(flow);
    if (!stated) throw new InputError(`unknown flow ${JSON.stringify(flow)}`, place);
    return stated.columnsOf(edge - 1);
  }

  sum(terms: Terms, place: string): Sum {
    const merged = new Map<number, number>();
    terms.forEach(([coefficient, reference], k) => {
      for (const column of this.of(reference, `${place}.terms[${k}]`))
        merged.set(column, (merged.get(column) ?? 0) + coefficient);
    });
    const kept = [...merged].filter(([, coefficient]) => coefficient !== 0);
    return {
      column: Int32Array.from(kept, ([column]) => column),
      coefficient: Float64Array.from(kept, ([, coefficient]) => coefficient),
    };
  }
}

function interval(given: { lower?: number; upper?: number }, place: string): { lower: number; upper: number } {
  const { lower = -Infinity, upper = Infinity } = given;
  if (lower > upper) throw new InputError(`the lower limit ${lower} is above the upper limit ${upper}`, place);
  return { lower, upper };
}

function compileRows({ constraints = [] }: QuadraticInstance, columns: ColumnIndex): Row[] {
  return constraints.map(({ name, terms, equals, ...limits }, i) => {
    const place = `constraints[${i}]`;
    if ((equals === undefined) === ((limits.lower ?? limits.upper) === undefined)) {
      throw new InputError("needs either equals, or lower, upper or both", place);
    }
    return {
      label: name === undefined ? place : `constraint ${JSON.stringify(name)}`,
      ...columns.sum(terms, place),
      ...(equals === undefined ? interval(limits, place) : { lower: equals, upper: equals }),
    };
  });
}

export function compileQuadratic(data: unknown): QuadraticProblem {
  const instance = parse(quadraticInstanceSchema, data);
  const { edges, variables = [], objective = {} } = instance;
  const graph = createGraph(instance);
  const nodes = indexNodes(graph);
  for (const [i, { node }] of (instance.positions ?? []).entries()) nodes.get(node, `positions[${i}].node`);
  const flows = stateFlows(instance, graph, nodes);
  const columns = new ColumnIndex(instance, flows);
  const rows = [...compileRows(instance, columns), ...flows.flatMap((flow) => flow.rows)];
  const costs: Terms = edges.map(({ cost = 0 }, e) => [cost, { edge: e + 1 }]);
  const linear = columns.sum([...(objective.terms ?? []), ...costs], "objective");
  const products = (objective.products ?? []).flatMap(([coefficient, first, second], k) => {
    const [left, right] = [first, second].map((reference) => columns.of(reference, `objective.products[${k}]`));
    return left.flatMap((i) => right.map((j) => ({ coefficient, i, j })));
  });
  const squares = (objective.squares ?? []).map(({ weight = 1, terms, constant = 0 }, k) => ({
    weight,
    constant,
    ...columns.sum(terms, `objective.squares[${k}]`),
  }));
  const bounds = [
    ...variables.map((variable, i) => interval(variable, `variables[${i}]`)),
    ...flows.flatMap(({ columnCount }) => Array(columnCount).fill({ lower: 0, upper: Infinity })),
  ];
  const parts = {
    edgeCount: edges.length,
    variables: bounds,
    rows,
    linear,
    products,
    squares,
    constant: objective.constant ?? 0,
  };
  const program = buildProgram(parts, squares);
  // Products may be convex only together with the squares, which a solver cannot see through a constraint.
  const lifted = products.length > 0 ? [] : squares.filter(({ column }) => column.length > LONGEST_EXPANDED);
  const expanded = squares.filter(({ column }) => column.length <= LONGEST_EXPANDED);

  return {
    instance,
    graph,
    rows,
    flows,
    parts,
    program,
    relaxation: lifted.length > 0 ? buildProgram(parts, expanded, lifted) : program,
    objective(point) {
      let value = (objective.constant ?? 0) + valueAt(linear, point);
      for (const { coefficient, i, j } of products) value += coefficient * point[i] * point[j];
      for (const square of squares) value += square.weight * (valueAt(square, point) + square.constant) ** 2;
      return value;
    },
  };
}
