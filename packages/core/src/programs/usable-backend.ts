import type { QpBackend } from "../contracts/qp.js";
import { InputError } from "../errors.js";
import { type Warn, warnOnce } from "../warn.js";

function mistake(given: unknown): string {
  if (typeof given === "string") {
    return `is the name ${JSON.stringify(given)}; pass \`await loadBackend()\` from "@tree-admm/qp-backends/${given}"`;
  }
  if (given instanceof Promise) return "is a promise; write `await loadBackend()`";
  if (typeof given === "function") return "is a function; write `await loadBackend()`";
  if (typeof Reflect.get(Object(given), "load") === "function") return "is a plugin; pass `await plugin.load()`";
  return 'has no method prepare; pass `await loadBackend()` from "@tree-admm/qp-backends/native"';
}

/**
 * The backend, or for anything else a stand-in that names the mistake when it is used. A run that never uses its
 * backend goes on, with a warning, unless the backend is `needed`.
 */
export function usableBackend(given: QpBackend, warn: Warn = warnOnce, needed = false): QpBackend {
  if (typeof given.prepare === "function") return given;
  const error = new InputError(mistake(given), "backend");
  if (needed) throw error;
  warn(error.message);
  return {
    name: "invalid",
    capabilities: { offDiagonalHessian: true, warmStart: false, finestTolerance: 0 },
    solveMilp: given.solveMilp ?? (() => Promise.reject(error)),
    prepare() {
      throw error;
    },
  };
}
