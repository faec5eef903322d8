import { missingPackage } from "../shared/optional-package.js";
/** Minimise ½ xᵀPx + cᵀx over Ax + s = b with s in the cone. Matrices are compressed columns. */
export type ScsData = Record<"m" | "n", number> &
  Record<`${"A" | "P"}_${"x" | "i" | "p"}` | "b" | "c", ArrayLike<number>>;

/** `z` entries of s are 0, and the next `l` are at least 0. */
export interface ScsCone {
  readonly z: number;
  readonly l: number;
}

export interface ScsSettings {
  verbose: number;
  warmStart: boolean;
  scale: number;
  epsAbs: number;
  epsRel: number;
  epsInfeas: number;
  timeLimitSecs: number;
  delete(): void;
}

export type ScsStart = Readonly<Record<"x" | "y" | "s", number[]>>;

export interface ScsSolution extends ScsStart {
  readonly statusVal: number;
  readonly info: { readonly scale: number };
}

/** The part of scs-solver that is used here; the package has no declarations. */
export interface Scs {
  readonly ScsSettings: new () => ScsSettings;
  setDefaultSettings(settings: ScsSettings): void;
  solve(data: ScsData, cone: ScsCone, settings: ScsSettings, start: ScsStart): ScsSolution;
}

export const SCS_STATUS = { solved: 1, inaccurate: 2, unbounded: -1, infeasible: -2 };

let runtime: Promise<Scs> | undefined;

/** One WebAssembly instance serves all solvers. */
export function loadScs(): Promise<Scs> {
  // @ts-expect-error The package has no declarations.
  runtime ??= import("scs-solver")
    .then((module: { default(): Promise<Scs> }) => module.default())
    .catch((error: unknown) => {
      runtime = undefined;
      throw missingPackage(error, "scs", "scs-solver", "an optional one that was left out");
    });
  return runtime;
}
