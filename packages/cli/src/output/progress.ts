import type { Watch } from "@tree-admm/cluster/jobs";
import type { Progress, Result } from "@tree-admm/core";
import type { SolveFlags } from "../flags/solve.js";
import { interruptSignal } from "../interrupt.js";
import { writeWhole } from "./files.js";
import { figure, grouped, percent } from "./numbers.js";
import { log, printError, showStatus } from "./terminal.js";

const STATUS_MILLISECONDS = 100;
const LOG_SECONDS = 0.25;

interface Display {
  show(progress: Progress): void;
  end(): void;
}

function gapOf({ objective, bound }: Progress): string | null {
  if (objective === null || bound === null) return null;
  if (bound >= objective) return percent(0);
  return objective === 0 ? null : percent((objective - bound) / Math.abs(objective));
}

/** One line on a terminal, redrawn in place. Its clock runs on while a solver in another thread is silent. */
function statusLine(): Display {
  let last: Progress | undefined;
  let drawn = performance.now();
  const draw = (): void => {
    if (performance.now() - drawn < STATUS_MILLISECONDS) return;
    drawn = performance.now();
    const gap = last && gapOf(last);
    const parts = [
      `${(drawn / 1e3).toFixed(1)} s`,
      (last?.phase ?? "starting").padEnd(8),
      typeof last?.objective === "number" ? `best ${figure(last.objective)}` : "no feasible tree yet",
      gap && `gap ${gap}`,
      last?.iteration && `iteration ${grouped(last.iteration)}`,
      last?.disagreement !== undefined && `disagreement ${figure(last.disagreement, 2)}`,
    ];
    showStatus(parts.filter(Boolean).join("  "));
  };
  const clock = setInterval(draw, STATUS_MILLISECONDS).unref();
  return {
    show(progress) {
      last = progress;
      draw();
    },
    end() {
      clearInterval(clock);
      showStatus("");
    },
  };
}

const scientific = (value: number | null | undefined, digits: number): string => value?.toExponential(digits) ?? "-";

const COLUMNS: readonly (readonly [title: string, width: number, cell: (progress: Progress) => string])[] = [
  ["seconds", 8, ({ seconds }) => seconds.toFixed(2)],
  ["restart", 7, ({ restart }) => String(restart + 1)],
  ["phase", 8, ({ phase }) => phase],
  ["iteration", 9, ({ iteration }) => String(iteration)],
  ["objective", 13, ({ objective }) => scientific(objective, 6)],
  ["bound", 13, ({ bound }) => scientific(bound, 6)],
  ["gap", 9, (progress) => gapOf(progress) ?? "-"],
  ["rho", 8, ({ rho }) => scientific(rho, 1)],
  ["residual", 8, ({ residual }) => scientific(residual, 1)],
  ["disagree", 8, ({ disagreement }) => scientific(disagreement, 1)],
];

/** A row for each better tree, for each phase of the first restart, four a second otherwise, and the last. */
function columnLog(): Display {
  let last: Progress | undefined;
  let logged: Progress | undefined;
  let columns = COLUMNS;
  const write = (progress: Progress): void => {
    if (!logged) {
      if (progress.disagreement === undefined) columns = COLUMNS.slice(0, -1);
      log(columns.map(([title, width]) => title.padStart(width)).join(" "));
    }
    log(columns.map(([, width, cell]) => cell(progress).padStart(width)).join(" "));
    logged = progress;
  };
  return {
    show(progress) {
      last = progress;
      const { objective, phase, restart, seconds } = progress;
      const newPhase = restart === 0 && phase !== logged?.phase;
      if (!logged || objective !== logged.objective || newPhase || seconds >= logged.seconds + LOG_SECONDS) write(last);
    },
    end() {
      if (last && last !== logged) write(last);
    },
  };
}

function chooseDisplay({ verbose, quiet }: SolveFlags): Display | undefined {
  if (verbose) return columnLog();
  return !quiet && process.stderr.isTTY && process.env.TERM !== "dumb" ? statusLine() : undefined;
}

/** Runs a search that Ctrl-C can stop, shows its progress on standard error, and records that for a report. */
export async function followSearch(flags: SolveFlags, search: (watch: Watch) => Promise<Result>) {
  const display = chooseDisplay(flags);
  const recorder = flags.report === undefined ? undefined : new (await import("@tree-admm/report")).TraceRecorder();
  const table = flags.trace === undefined ? undefined : new (await import("./trace.js")).TraceTable();
  const onProgress = (progress: Progress): void => {
    display?.show(progress);
    recorder?.record({ ...progress, iterates: undefined });
    table?.record(progress);
  };
  const result = await search({ signal: interruptSignal(), onProgress }).finally(() => display?.end());
  try {
    if (table) writeWhole(flags.trace ?? "", table.lines());
  } catch (error) {
    // The result must not be lost with it.
    printError((error as Error).message);
  }
  return { result, trace: recorder?.events };
}
