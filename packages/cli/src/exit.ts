import type { Result } from "@tree-admm/core";

export const ExitCode = { feasible: 0, internal: 1, usage: 2, infeasible: 3, notFound: 4, interrupted: 130 } as const;

/** Bad usage or input, with a message that already names the file or flag at fault. */
export class UsageError extends Error {}

export function exitCodeOfResult({ status, stop }: Result): number {
  if (stop === "interrupted") return ExitCode.interrupted;
  if (status === "infeasible") return ExitCode.infeasible;
  return status === "unknown" ? ExitCode.notFound : ExitCode.feasible;
}
