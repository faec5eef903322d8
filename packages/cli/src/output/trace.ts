import type { IterateRecord, Progress } from "@tree-admm/core";

const COLUMNS = [
  ...["seconds", "phase", "restart", "iteration", "best", "bound"],
  ...["objective", "violation", "rho", "residual", "primalResidual", "disagreement"],
];

type Cell = string | number | null | undefined;

const line = (cells: readonly Cell[]): string =>
  `${cells.map((cell) => (typeof cell === "string" || Number.isFinite(cell) ? cell : "")).join()}\n`;

/** A run as CSV: a row for each iterate, and one for each other change of the best tree, the bound or the iteration. */
export class TraceTable {
  private readonly rows: Cell[][] = [];
  private norms = 1;
  private last: Progress | undefined;

  record(progress: Progress): void {
    const { seconds, phase, restart, objective: best, bound, iterates } = progress;
    const add = (of: IterateRecord | Progress, own?: IterateRecord): void => {
      const { iteration, rho, residual, primalResidual, disagreement } = of;
      const { objective, violation, norms = [] } = own ?? {};
      const loop = [objective, violation, rho, residual, primalResidual, disagreement, ...norms];
      this.rows.push([seconds, own ? "admm" : phase, restart + 1, iteration, best, bound, ...loop]);
      this.norms = Math.max(this.norms, norms.length);
    };
    const { last } = this;
    const moved = !iterates && progress.iteration !== last?.iteration;
    this.last = progress;
    if (iterates?.length) for (const iterate of iterates) add(iterate, iterate);
    else if (moved || best !== last?.objective || bound !== last?.bound) add(progress);
  }

  *lines(): Generator<string, void, void> {
    const norms = this.norms === 1 ? ["norm"] : Array.from({ length: this.norms }, (_, i) => `norm${i}`);
    const header = [...COLUMNS, ...norms];
    yield line(header);
    for (const row of this.rows) yield line(header.map((_, i) => row[i]));
  }
}
