import type { QpBackend, QuadraticProgram } from "./contracts/qp.js";
import type { ProximalStep } from "./contracts/splitting.js";
import { InfeasibleError, InputError } from "./errors.js";

/** The convex step of a program, solved by a backend. */
export function qpStep(program: QuadraticProgram, backend: QpBackend): ProximalStep {
  const solver = backend.prepare(program);
  const { linear, penalized } = program;
  const request = { linear: linear.slice(), rho: 0, tolerance: 0, timeLimit: 0 };
  return {
    solve(target, rho, relaxed, budget) {
      // ρ/2 ‖w − target‖² = ρ/2 ‖w‖² − ρ·targetᵀw + constant
      for (let i = 0; i < target.length; i++) request.linear[i] = linear[i] - rho * penalized[i] * target[i];
      request.rho = rho;
      request.tolerance = Math.max(budget.tolerance, backend.capabilities.finestTolerance);
      request.timeLimit = budget.remaining();
      const status = solver.solve(request, relaxed);
      switch (status) {
        case "solved":
        case "inaccurate":
          return true;
        case "time-limit":
          return false;
        case "infeasible":
          throw new InfeasibleError("the constraints cannot be met even with fractional edges");
        case "unbounded":
          throw new InputError("the objective has no lower limit; bound the continuous variables");
        case "nonconvex":
          throw new InputError("the objective is not convex");
        case "failed":
          throw new InputError(`the backend ${backend.name} could not solve the convex step; try another backend`);
      }
    },
    dispose: () => solver.dispose(),
  };
}
