import type { QpStatus, QuadraticProgram } from "../contracts/qp.js";
import { type DenseRow, FREE, type Product, writeProgram } from "./qp-programs.js";

export interface FaultyProgram {
  readonly name: string;
  readonly status: QpStatus;
  readonly program: QuadraticProgram;
  readonly coupled?: boolean;
}

/** Programs without a minimiser at ρ = 1, or not convex, and the status that each must get. */
export function faultyPrograms(): FaultyProgram[] {
  const unit = { upper: 1, penalized: 1 };
  const free = { ...FREE, penalized: 1 };
  const contradiction: DenseRow[] = [
    [1, [1, -1, 0], Infinity],
    [1, [0, 1, -1], Infinity],
    [1, [-1, 0, 1], Infinity],
  ];
  // Every pair of these variables is convex, but not all three together.
  const saddle = [0, 1, 2].flatMap((i): Product[] => [
    [i, i, 1],
    [i, (i + 1) % 3, -1.5],
  ]);
  return [
    { name: "crossed bounds", status: "infeasible", program: writeProgram([{ ...unit, lower: 2 }]) },
    { name: "an empty row that excludes 0", status: "infeasible", program: writeProgram([unit], [[1, [], 2]]) },
    { name: "a row beyond the box", status: "infeasible", program: writeProgram([unit, unit], [[2.01, [1, 1], 3]]) },
    { name: "rows that contradict", status: "infeasible", program: writeProgram([free, free, free], contradiction) },
    {
      name: "a row in tiny units beyond the box",
      status: "infeasible",
      program: writeProgram([unit, unit], [[3e-10, [1e-10, 1e-10], Infinity]]),
    },
    {
      name: "a budget in millions that cannot be met",
      status: "infeasible",
      program: writeProgram([{ upper: 1.9e7 }, unit], [[2e7, [1, -2e6], 2e7]]),
    },
    { name: "a falling variable", status: "unbounded", program: writeProgram([unit, { cost: -1 }]) },
    {
      name: "a ray along a row",
      status: "unbounded",
      program: writeProgram([unit, { cost: -2 }, { cost: 1, ...FREE }], [[0, [1, 1, -1], 1]]),
    },
    { name: "a concave term", status: "nonconvex", program: writeProgram([unit, { upper: 1 }], [], [[1, 1, -1]]) },
    {
      name: "a saddle",
      status: "nonconvex",
      program: writeProgram(Array(3).fill({ upper: 1 }), [], saddle),
      coupled: true,
    },
  ];
}
