import type { MilpOutcome, MilpRequest, MilpSolver, MixedIntegerProgram } from "../contracts/qp.js";
import { Random } from "../random.js";
import { type ConformanceCase, demand } from "./conformance.js";
import { type DenseRow, writeProgram } from "./qp-programs.js";

const ITEMS = 12;
const ROUNDING = 1e-6;

const dot = (a: ArrayLike<number>, b: ArrayLike<number>): number =>
  Array.from(a).reduce((sum, value, i) => sum + value * b[i], 0);

/** Items to pack under three limits of weight, with the optimum found by trying every choice. */
class Knapsack {
  readonly program: MixedIntegerProgram;
  readonly optimum: number;
  readonly best = new Float64Array(ITEMS);
  private readonly rows: DenseRow[];

  /** Each worth is `offset` plus 1 to 10 times `unit`, and the weights are in `weightUnit`. */
  constructor(seed: number, { unit = 1, weightUnit = 1, offset = 0 } = {}) {
    const random = new Random(seed);
    const draw = (): number[] => Array.from({ length: ITEMS }, () => 1 + 9 * random.next());
    this.rows = Array.from({ length: 3 }, () => [-Infinity, draw(), 2.5 * ITEMS]);
    const columns = draw().map((worth) => ({ cost: -worth * unit - offset, upper: 1, integer: true }));
    const inUnit = ([lower, weights, upper]: DenseRow): DenseRow => [
      lower,
      weights.map((w) => w * weightUnit),
      upper * weightUnit,
    ];
    this.program = writeProgram(columns, this.rows.map(inUnit));
    for (let choice = 0; choice < 2 ** ITEMS; choice++) {
      const x = this.best.map((_, j) => (choice >> j) & 1);
      if (this.fits(x) && this.cost(x) < this.cost(this.best)) this.best.set(x);
    }
    this.optimum = this.cost(this.best);
  }

  /** Demands a true bound and a feasible point, and with `optimal` that they are within the gap. */
  check({ status, x, bound }: MilpOutcome, gap: number): void {
    const rounding = ROUNDING * Math.abs(this.optimum);
    demand(bound <= this.optimum + rounding, `the bound ${bound} is above the optimum ${this.optimum}`);
    demand(status !== "infeasible", "a feasible program was called infeasible");
    demand(x === null || this.fits(x), "the point is not feasible");
    if (status !== "optimal") return;
    const cost = x ? this.cost(x) : Number.NaN;
    demand(cost - bound <= gap * Math.abs(cost) + rounding, `${cost} is not within the gap of the bound ${bound}`);
  }

  private cost(x: Float64Array): number {
    return dot(x, this.program.linear);
  }

  private fits(x: Float64Array): boolean {
    const binary = x.every((value) => Math.min(Math.abs(value), Math.abs(value - 1)) <= ROUNDING);
    return binary && this.rows.every(([, weights, limit]) => dot(weights, x) <= limit + ROUNDING);
  }
}

export function milpCases(solveMilp: MilpSolver): ConformanceCase[] {
  const unlimited = { timeLimit: Infinity, gap: 0 };
  const prove = async (knapsack: Knapsack, request: Partial<MilpRequest> = {}): Promise<void> => {
    const outcome = await solveMilp(knapsack.program, { ...unlimited, ...request });
    demand(outcome.status === "optimal", `the status is ${outcome.status}, not optimal`);
    knapsack.check(outcome, request.gap ?? 0);
  };
  return [
    {
      name: "MILP: finds the optimum that enumeration finds, in any unit of cost",
      async run() {
        for (const [seed, unit] of [1, 1e-9, 1e9].entries()) await prove(new Knapsack(seed, { unit }));
      },
    },
    {
      name: "MILP: takes rows in any unit",
      async run() {
        for (const [seed, weightUnit] of [1e-10, 1e15].entries()) await prove(new Knapsack(seed, { weightUnit }));
      },
    },
    {
      name: "MILP: keeps within the error that it states, on costs near 1e12",
      async run() {
        for (let seed = 0; seed < 3; seed++) {
          const { program, optimum } = new Knapsack(seed, { offset: 1e12 });
          const { bound, error = 1e-9 * Math.abs(bound) } = await solveMilp(program, unlimited);
          demand(bound - error <= optimum, `the bound ${bound} is above the optimum ${optimum} by more than ${error}`);
        }
      },
    },
    {
      name: "MILP: takes a poor, an optimal and an infeasible start, with and without a gap",
      async run() {
        const knapsack = new Knapsack(3);
        for (const start of [new Float64Array(ITEMS), knapsack.best, new Float64Array(ITEMS).fill(1)]) {
          for (const gap of [0, 0.05]) await prove(knapsack, { start, gap });
          await prove(knapsack, { start, proofOnly: true });
        }
      },
    },
    {
      name: "MILP: proves that no whole point exists",
      async run() {
        const whole = { cost: 1, upper: 3, integer: true };
        for (const sum of [3, 14]) {
          const { status } = await solveMilp(writeProgram([whole, whole], [[sum, [2, 2], sum]]), unlimited);
          demand(status === "infeasible", `the status is ${status}, not infeasible`);
        }
      },
    },
    {
      name: "MILP: stops without time or on a signal, and claims nothing false",
      async run() {
        const knapsack = new Knapsack(4);
        for (const request of [{ timeLimit: 0 }, { signal: AbortSignal.abort() }]) {
          const outcome = await solveMilp(knapsack.program, { ...unlimited, ...request });
          demand(outcome.status === "stopped", `the status is ${outcome.status}, not stopped`);
          knapsack.check(outcome, 0);
        }
        knapsack.check(await solveMilp(knapsack.program, { timeLimit: 1e-4, gap: 0 }), 0);
      },
    },
  ];
}
