import { Random, runToEnd } from "@tree-admm/core";
import { expect, test } from "vitest";
import { kktResidual } from "../../../core/src/testing/qp-optimality.js";
import { randomProgram } from "../../../core/src/testing/qp-programs.js";
import { DualAscent } from "../../src/diagonal/dual-ascent.js";
import { Deadline } from "../../src/shared/deadline.js";

// The conformance suite would also pass if everything were handed to `native`.
test("the ascent alone meets the optimality conditions where every variable has curvature", () => {
  let solved = 0;
  for (let seed = 1; seed <= 30; seed++) {
    const random = new Random(seed);
    const drawn = randomProgram(random, { variables: 10 + 2 * seed, rows: 1 + (seed >> 1), curvature: "diagonal" });
    const program = { ...drawn, penalized: drawn.penalized.map((weight) => weight + 1) };
    const ascent = new DualAscent(program);
    const x = new Float64Array(program.linear.length);
    for (const rho of [1, 1, 0.05]) {
      const linear = program.linear.map((cost) => cost + random.next());
      const request = { linear, rho, tolerance: 1e-9, timeLimit: Infinity };
      if (runToEnd(ascent.steps(request, new Deadline(Infinity), x)) !== "solved") continue;
      expect(kktResidual(program, request, x, ascent.multipliers)).toBeLessThan(1e-8);
      solved++;
    }
  }
  expect(solved).toBeGreaterThan(85);
});
