import {
  createGraph,
  type Graph,
  InputError,
  indexNodes,
  ProgramBuilder,
  type QuadraticProgram,
} from "@tree-admm/core";
import { parse } from "../shared/parse.js";
import { type QuadraticInstance, quadraticInstanceSchema, type Reference, type Terms } from "./schema.js";

/** A square of k terms has k² products. */
const MOST_PRODUCTS = 10_000_000;

/** Σ coefficient · point[column], each column at most once and no coefficient 0. */
export interface Sum {
  readonly column: Int32Array;
  readonly coefficient: Float64Array;
}

export interface Row extends Sum {
  readonly label: string;
  readonly lower: number;
  readonly upper: number;
}

/** A quadratic instance over numbered columns: the edges, then the continuous variables. */
export interface QuadraticProblem {
  readonly instance: QuadraticInstance;
  readonly graph: Graph;
  readonly rows: readonly Row[];
  /** The relaxation, with each edge between 0 and 1. */
  readonly program: QuadraticProgram;
  /** Summed as the user wrote it, since expanding a square can cancel digits. */
  objective(point: Float64Array): number;
}

export function valueAt({ column, coefficient }: Sum, point: Float64Array): number {
  let value = 0;
  for (let k = 0; k < column.length; k++) value += coefficient[k] * point[column[k]];
  return value;
}

/** Turns references into columns. */
class Columns {
  private readonly edgeCount: number;
  private readonly named = new Map<string, number>();

  constructor({ edges, variables = [] }: QuadraticInstance) {
    this.edgeCount = edges.length;
    variables.forEach(({ name }, i) => {
      if (this.named.has(name)) throw new InputError(`${JSON.stringify(name)} is listed twice`, `variables[${i}].name`);
      this.named.set(name, edges.length + i);
    });
  }

  of(reference: Reference, place: string): number {
    if (typeof reference !== "string") {
      if (reference.edge <= this.edgeCount) return reference.edge - 1;
      throw new InputError(`there is no edge in row ${reference.edge}; the last is ${this.edgeCount}`, place);
    }
    const column = this.named.get(reference);
    if (column === undefined) throw new InputError(`unknown variable ${JSON.stringify(reference)}`, place);
    return column;
  }

  sum(terms: Terms, place: string): Sum {
    const merged = new Map<number, number>();
    terms.forEach(([coefficient, reference], k) => {
      const column = this.of(reference, `${place}.terms[${k}]`);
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

function compileRows({ constraints = [] }: QuadraticInstance, columns: Columns): Row[] {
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
  const columns = new Columns(instance);
  const rows = compileRows(instance, columns);
  const costs: Terms = edges.map(({ cost = 0 }, e) => [cost, { edge: e + 1 }]);
  const linear = columns.sum([...(objective.terms ?? []), ...costs], "objective");
  const products = (objective.products ?? []).map(([coefficient, first, second], k) => {
    const place = `objective.products[${k}]`;
    return { coefficient, i: columns.of(first, place), j: columns.of(second, place) };
  });
  const squares = (objective.squares ?? []).map(({ weight = 1, terms, constant = 0 }, k) => ({
    weight,
    constant,
    ...columns.sum(terms, `objective.squares[${k}]`),
  }));
  if (squares.reduce((count, { column }) => count + column.length ** 2, 0) > MOST_PRODUCTS) {
    const advice = "give a long sum a variable of its own, and square that";
    throw new InputError(`they expand to more than ${MOST_PRODUCTS} products; ${advice}`, "objective.squares");
  }

  const builder = new ProgramBuilder();
  for (const _ of edges) builder.column({ upper: 1, penalized: 1 });
  for (const [i, variable] of variables.entries()) builder.column(interval(variable, `variables[${i}]`));
  for (const { lower, upper, column, coefficient } of rows) {
    const row = builder.row(lower, upper);
    for (let k = 0; k < column.length; k++) builder.entry(row, column[k], coefficient[k]);
  }
  for (const { i, j, coefficient } of products) builder.product(i, j, coefficient);
  for (const { weight, column, coefficient } of squares) {
    for (let k = 0; k < column.length; k++) {
      for (let l = k; l < column.length; l++) {
        builder.product(column[k], column[l], (l > k ? 2 : 1) * weight * coefficient[k] * coefficient[l]);
      }
    }
  }
  const program = builder.build();
  const addLinear = ({ column, coefficient }: Sum, factor: number): void => {
    for (let k = 0; k < column.length; k++) program.linear[column[k]] += factor * coefficient[k];
  };
  addLinear(linear, 1);
  for (const square of squares) addLinear(square, 2 * square.weight * square.constant);
  if (![program.linear, program.hessian.value].every((values) => values.every((value) => Math.abs(value) < 1e150))) {
    throw new InputError("its coefficients are too large to compute with", "objective");
  }

  return {
    instance,
    graph,
    rows,
    program,
    objective(point) {
      let value = (objective.constant ?? 0) + valueAt(linear, point);
      for (const { coefficient, i, j } of products) value += coefficient * point[i] * point[j];
      for (const square of squares) value += square.weight * (valueAt(square, point) + square.constant) ** 2;
      return value;
    },
  };
}
