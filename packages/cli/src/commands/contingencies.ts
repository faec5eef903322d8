import { extname } from "node:path";
import { openJob, runContingencies, studyOf } from "@tree-admm/cluster/jobs";
import { type ContingencyRow, type ContingencyStudy, check } from "@tree-admm/core";
import { writeTableCsv } from "@tree-admm/formats";
import { ExitCode, UsageError } from "../exit.js";
import type { ContingencyFlags } from "../flags/contingencies.js";
import { inFile } from "../input/blame.js";
import { inputFiles, loadInstance } from "../input/instance.js";
import { createJob } from "../input/job.js";
import { interruptSignal } from "../interrupt.js";
import { checkDestinations } from "../output/deliver.js";
import { writeWhole } from "../output/files.js";
import { jsonText } from "../output/json.js";
import { renderReport } from "../output/report.js";
import { log, print, printDocument, showStatus, warnUnless } from "../output/terminal.js";

/** Where standard error is no terminal, progress is a line this often. */
const LOG_MILLISECONDS = 5000;

const extensionOf = (path: string): string => extname(path).toLowerCase();

function progressDisplay(): (done: number, count: number) => void {
  let logged = performance.now();
  return (done, count) => {
    const line = `${(performance.now() / 1e3).toFixed(1)} s  ${done} of ${count} searches`;
    if (process.stderr.isTTY && process.env.TERM !== "dumb") showStatus(line);
    else if (performance.now() - logged >= LOG_MILLISECONDS) {
      logged = performance.now();
      log(line);
    }
  };
}

/** Numbers stand to the right and text to the left; a column without values is left out. */
function tableLines({ columns }: ContingencyStudy, rows: readonly ContingencyRow[]): string[] {
  const filled = columns.filter(({ key }) => rows.some((row) => row[key] !== null));
  const cells = filled.map(({ key, title, digits }) => {
    const text = (value: unknown) =>
      typeof value === "number" && digits ? value.toFixed(digits) : String(value ?? "-");
    const texts = [title, ...rows.map((row) => text(row[key]))];
    const width = texts.reduce((most, { length }) => Math.max(most, length), 0);
    const numeric = rows.some((row) => typeof row[key] === "number");
    return texts.map((cell) => (numeric ? cell.padStart(width) : cell.padEnd(width)));
  });
  return (cells[0] ?? []).map((_, line) =>
    cells
      .map((column) => column[line])
      .join("  ")
      .trimEnd(),
  );
}

export async function contingencies(file: string, flags: ContingencyFlags): Promise<void> {
  const { out = [], report, quiet, threads, faults } = flags;
  const odd = out.find((path) => ![".csv", ".json"].includes(extensionOf(path)));
  if (odd !== undefined) throw new UsageError(`--out ${odd}: the name must end in .csv or .json; see also --report`);
  checkDestinations(flags, await inputFiles(file, flags));
  const loaded = await loadInstance(file, flags);
  const job = await createJob(loaded.instance, { ...flags, polish: true });
  const warn = warnUnless(quiet);
  const opened = await inFile(file, () => openJob(job, warn), loaded.origins);
  const { model, plugin } = opened;
  const study = await inFile(file, () => studyOf(opened, { faults }));
  const intact = check(model);
  if (intact.violations) warn(`before any of these outages, ${intact.violations[0]}`);

  const signal = interruptSignal();
  const onProgress = quiet ? undefined : progressDisplay();
  const rows = await runContingencies(opened, { threads, faults, signal, onProgress }).finally(() => showStatus(""));
  const summary = study.summarize(rows);
  if (rows.length < study.count)
    summary.push(`${study.count - rows.length} of ${study.count} outages were not studied`);
  const answered = rows.length === study.count && rows.every(({ status }) => status !== "unknown");
  process.exitCode = signal.aborted ? ExitCode.interrupted : answered ? ExitCode.feasible : ExitCode.notFound;
  const json = () => jsonText({ model: model.name, count: study.count, contingencies: rows });
  const keys = study.columns.map(({ key }) => key);
  try {
    for (const path of out) writeWhole(path, extensionOf(path) === ".csv" ? writeTableCsv(keys, rows) : json());
    if (report === undefined) return;
    const answer = { result: intact, loaded, model, plugin: { ...plugin, view: () => study.view(rows) } };
    writeWhole(report, await renderReport(extensionOf(report), answer, summary));
  } finally {
    if (flags.json) printDocument(json());
    else print([...tableLines(study, rows), "", ...summary]);
  }
}
