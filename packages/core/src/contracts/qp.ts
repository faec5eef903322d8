/** Compressed columns: column j holds the entries `start[j]` up to `start[j + 1]`, with rising row numbers. */
export interface SparseMatrix {
  readonly rows: number;
  readonly columns: number;
  readonly start: Int32Array;
  readonly row: Int32Array;
  readonly value: Float64Array;
}

/** Minimise linearᵀx over rowLower ≤ constraints·x ≤ rowUpper and lower ≤ x ≤ upper. Bounds may be infinite. */
export interface LinearProgram {
  readonly linear: Float64Array;
  readonly constraints: SparseMatrix;
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** The same with the objective ½ xᵀ(hessian + ρ·diag(penalized))x + linearᵀx. Each solve names its ρ. */
export interface QuadraticProgram extends LinearProgram {
  /** The upper triangle of a positive semidefinite matrix. */
  readonly hessian: SparseMatrix;
  /** Each variable's weight in the ADMM penalty; 0 for one that no projection is coupled to. */
  readonly penalized: Float64Array;
}

export interface MixedIntegerProgram extends LinearProgram {
  /** 1 for each variable that must be whole. */
  readonly integer: Uint8Array;
  readonly columnNames?: readonly string[];
  readonly rowNames?: readonly string[];
}

/** `inaccurate` leaves a usable point that missed the tolerance. */
export type QpStatus = "solved" | "inaccurate" | "time-limit" | "infeasible" | "unbounded" | "nonconvex" | "failed";

export interface QpRequest {
  /** Replaces the program's linear term. */
  readonly linear: Float64Array;
  readonly rho: number;
  /** The residuals that are good enough; a solver may do better. */
  readonly tolerance: number;
  /** Seconds, possibly infinite. */
  readonly timeLimit: number;
}

/** One program's structure, prepared once and then solved many times, each from the last solution. */
export interface QpSolver {
  /**
   * Writes the minimiser to `x` and, on request, the rows' multipliers: positive where the upper bound binds.
   * With `infeasible`, they should be a Farkas certificate.
   */
  solve(request: QpRequest, x: Float64Array, rowDuals?: Float64Array): QpStatus;
  /** The same solve, yielding about every millisecond so that the caller can drop it. */
  steps?(request: QpRequest, x: Float64Array, rowDuals?: Float64Array): Generator<void, QpStatus, void>;
  dispose(): void;
}

export interface QpCapabilities {
  /** Whether the Hessian may have entries off its diagonal. */
  readonly offDiagonalHessian: boolean;
  readonly warmStart: boolean;
  /** The smallest tolerance that it can meet. */
  readonly finestTolerance: number;
}

export interface MilpRequest {
  /** A feasible point to start from. */
  readonly start?: Float64Array;
  /** A hint that the start is probably optimal, so that time is better spent on the proof than on heuristics. */
  readonly proofOnly?: boolean;
  /** A hint that some rows mix very different sizes, so that reductions that rest on tolerances are unsafe. */
  readonly delicate?: boolean;
  readonly timeLimit: number;
  /** Stop at this relative gap. */
  readonly gap: number;
  readonly signal?: AbortSignal;
}

export interface MilpOutcome {
  readonly status: "optimal" | "infeasible" | "stopped";
  readonly x: Float64Array | null;
  /** A lower bound, or −∞. */
  readonly bound: number;
  /** By how much the solver's tolerances can have raised the bound. */
  readonly error?: number;
}

export type MilpSolver = (program: MixedIntegerProgram, request: MilpRequest) => Promise<MilpOutcome>;

/** Looks for any feasible point of the program, whatever its objective. */
export type FeasibilitySolver = (program: MixedIntegerProgram) => Promise<MilpOutcome>;

export interface QpBackend {
  readonly name: string;
  readonly capabilities: QpCapabilities;
  /** Throws `InputError` for a program beyond its capabilities. */
  prepare(program: QuadraticProgram): QpSolver;
  readonly solveMilp?: MilpSolver;
}

export interface BackendPlugin {
  readonly name: string;
  readonly description: string;
  load(): Promise<QpBackend>;
}
