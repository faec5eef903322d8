import type { BackendPlugin } from "@tree-admm/core";

/** Each backend's code is loaded only when its `load` is called. The first is the default. */
export const backendPlugins: readonly BackendPlugin[] = [
  {
    name: "native",
    description: "Sparse operator splitting with a cached factorisation and warm starts",
    load: async () => (await import("./native/index.js")).loadBackend(),
  },
  {
    name: "highs",
    description: "HiGHS: an active-set QP solver for small programs, and a MILP solver",
    load: async () => (await import("./highs/index.js")).loadBackend(),
  },
  {
    name: "glpk",
    description: "GLPK: separable programs by refined tangents, and a MILP solver; needs the package glpk.js",
    load: async () => (await import("./glpk/index.js")).loadBackend(),
  },
  {
    name: "scs",
    description: "SCS: the splitting conic solver, with warm starts",
    load: async () => (await import("./scs/index.js")).loadBackend(),
  },
  {
    name: "diagonal",
    description: "Dual coordinate ascent, for a diagonal Hessian and few rows, as in an agent's step",
    load: async () => (await import("./diagonal/index.js")).loadBackend(),
  },
];
