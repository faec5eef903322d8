import type { MixedIntegerProgram, QuadraticProgram } from "../contracts/qp.js";
import { type ColumnSpec, ProgramBuilder } from "../programs/program-builder.js";
import type { Random } from "../random.js";

export type DenseRow = readonly [lower: number, coefficients: readonly number[], upper: number];
/** value·xᵢ·xⱼ in the objective. */
export type Product = readonly [i: number, j: number, value: number];

export const FREE = { lower: -Infinity };

export function writeProgram(
  columns: readonly ColumnSpec[],
  rows: readonly DenseRow[] = [],
  products: readonly Product[] = [],
): QuadraticProgram & MixedIntegerProgram {
  const builder = new ProgramBuilder();
  for (const column of columns) builder.column(column);
  for (const [lower, coefficients, upper] of rows) {
    const row = builder.row(lower, upper);
    coefficients.forEach((value, column) => {
      if (value !== 0) builder.entry(row, column, value);
    });
  }
  for (const [i, j, value] of products) builder.product(i, j, value);
  return builder.build();
}

export interface ProgramShape {
  readonly variables: number;
  readonly rows: number;
  /** `none` makes a linear program, and `coupled` a Hessian with entries off its diagonal. */
  readonly curvature: "none" | "diagonal" | "coupled";
}

const ENTRIES_PER_ROW = 4;

/**
 * A program that has a solution for every linear term and every ρ above 0. Its rows hold at a hidden point, many of
 * them tightly, and only variables with curvature lack a bound.
 */
export function randomProgram(random: Random, { variables, rows, curvature }: ProgramShape): QuadraticProgram {
  const builder = new ProgramBuilder();
  const signed = (): number => 2 * random.next() - 1;
  const slack = (open: boolean): number => [0, random.next(), random.next(), open ? Infinity : 1][random.below(4)];
  const hidden = Array.from({ length: variables }, signed);
  hidden.forEach((value, j) => {
    const kind = curvature === "none" ? "flat" : ["flat", "penalized", "curved"][random.below(3)];
    const open = kind !== "flat";
    const bounds = { lower: value - slack(open), upper: value + slack(open) };
    builder.column({ cost: 2 * signed(), penalized: kind === "penalized" ? 1 + random.below(2) : 0, ...bounds });
    if (kind === "curved") builder.product(j, j, 0.2 + random.next());
    if (curvature !== "coupled" || j === 0) return;
    // (xᵢ + factor·xⱼ)²
    const [i, factor] = [random.below(j), signed()];
    builder.product(i, i, 1);
    builder.product(i, j, 2 * factor);
    builder.product(j, j, factor * factor);
  });
  for (let i = 0; i < rows; i++) {
    const entries = Array.from({ length: ENTRIES_PER_ROW }, () => [random.below(variables), signed()]);
    const value = entries.reduce((sum, [j, coefficient]) => sum + coefficient * hidden[j], 0);
    const row = builder.row(value - slack(true), value + slack(true));
    for (const [j, coefficient] of entries) builder.entry(row, j, coefficient);
  }
  return builder.build();
}

export interface KnownOptimum {
  readonly name: string;
  readonly program: QuadraticProgram;
  readonly x: readonly number[];
  readonly rowDuals?: readonly number[];
  readonly coupled?: boolean;
}

const towards = (target: number, spec: ColumnSpec = {}): ColumnSpec => ({ cost: -target, penalized: 1, ...spec });

/** Feasible programs that solvers with absolute tolerances call infeasible, refuse or give up on. */
export function badlyScaledOptima(): KnownOptimum[] {
  const simplex = (...extra: ColumnSpec[]) => [towards(0.9), towards(0.5), ...extra];
  const share = towards(0.25, { upper: 1 });
  const atLeast = (coefficient: number, least: number) =>
    writeProgram([{ cost: 1 }, share], [[least, [coefficient], Infinity]]);
  return [
    { name: "a bound of 1e8", program: writeProgram([{ cost: 1, lower: 1e8 }, share]), x: [1e8, 0.25] },
    { name: "a row that asks for 1e8", program: atLeast(1, 1e8), x: [1e8, 0.25] },
    { name: "a coefficient of 1e-9", program: atLeast(1e-9, 1e-3), x: [1e6, 0.25] },
    { name: "a row in units of 1e-12", program: atLeast(1e-12, 3e-12), x: [3, 0.25] },
    { name: "a coefficient of 1e15", program: atLeast(1e15, 2e15), x: [2, 0.25] },
    { name: "a budget in millions", program: writeProgram([{}, share], [[2e7, [1, -2e6], 2e7]]), x: [2.05e7, 0.25] },
    {
      name: "bounds of 1e20 that stand for none",
      program: writeProgram(simplex(towards(-1, { upper: 1e20 })), [[-1e20, [1, 1, 1], 1]]),
      x: [0.7, 0.3, 0],
    },
    { name: "a bound of 1e12 that binds", program: writeProgram([{ cost: -1, upper: 1e12 }, share]), x: [1e12, 0.25] },
    {
      name: "costs of 1e15 that keep variables at 0",
      program: writeProgram(simplex(towards(-1e15), towards(-1e15), towards(-1e20)), [[1, [1, 1, 1, 1, 1], 1]]),
      x: [0.7, 0.3, 0, 0, 0],
    },
  ];
}

/** Worked by hand, for ρ = 1. */
export function knownOptima(): KnownOptimum[] {
  const simplex = [towards(0.9), towards(0.5), towards(-1)];
  return [
    { name: "no variables", program: writeProgram([]), x: [] },
    { name: "no constraints", program: writeProgram([towards(-3, FREE), towards(2, FREE)]), x: [-3, 2] },
    { name: "an optimum far away", program: writeProgram([towards(-4e4, FREE)]), x: [-4e4] },
    {
      name: "a box with a fixed side",
      program: writeProgram([towards(2, { upper: 1 }), towards(-1), towards(0.25), towards(0, { lower: 3, upper: 3 })]),
      x: [1, 0, 0.25, 3],
    },
    { name: "a simplex", program: writeProgram(simplex, [[1, [1, 1, 1], 1]]), x: [0.7, 0.3, 0], rowDuals: [0.2] },
    {
      name: "repeated, empty and unbounded rows",
      program: writeProgram(simplex, [
        [1, [1, 1, 1], 1],
        [2, [2, 2, 2], 2],
        [-1, [], 1],
        [-Infinity, [1, -1], Infinity],
      ]),
      x: [0.7, 0.3, 0],
    },
    {
      name: "ranges that bind below and above",
      program: writeProgram(
        [towards(0, FREE), towards(0, FREE)],
        [
          [2, [1, 1], 5],
          [-3, [1, -1], -1],
        ],
      ),
      x: [0.5, 1.5],
      rowDuals: [-1, 0.5],
    },
    {
      name: "a linear program",
      program: writeProgram(
        [{ cost: -2 }, { cost: -3 }],
        [
          [-Infinity, [1, 1], 4],
          [-Infinity, [1, 3], 6],
        ],
      ),
      x: [3, 1],
      rowDuals: [1.5, 0.5],
    },
    {
      name: "a free variable without curvature",
      program: writeProgram([towards(0, FREE), { cost: 1, ...FREE }], [[3, [2, 1], Infinity]]),
      x: [2, -1],
      rowDuals: [-1],
    },
    {
      name: "a product of two variables",
      program: writeProgram(
        [{ cost: -4 }, { cost: -5 }],
        [[-Infinity, [1, 1], 2]],
        [
          [0, 0, 1],
          [0, 1, 1],
          [1, 1, 1],
        ],
      ),
      x: [0.5, 1.5],
      rowDuals: [1.5],
      coupled: true,
    },
  ];
}
