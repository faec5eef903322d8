import { extname } from "node:path";
import type { Instance, Result } from "@tree-admm/core";
import { writeTreeCsv, writeTreeDot, writeTreeGraphml } from "@tree-admm/formats";
import { exitCodeOfResult, UsageError } from "../exit.js";
import type { OutputFlags } from "../flags/output.js";
import type { Answer } from "./answer.js";
import { checkOutputs, writeWhole } from "./files.js";
import { jsonText } from "./json.js";
import { renderReport } from "./report.js";
import { summarize } from "./summary.js";
import { print, printDocument, warn } from "./terminal.js";
import { writerBack } from "./write-back.js";

interface Destinations extends OutputFlags {
  readonly writeBack?: string;
}

const TREE_WRITERS: ReadonlyMap<string, (result: Result, instance: Instance) => string> = new Map([
  [".csv", writeTreeCsv],
  [".graphml", writeTreeGraphml],
  [".dot", writeTreeDot],
  [".gv", writeTreeDot],
]);
/** Names under which JSON is no surprise. */
const RESULT_EXTENSIONS = ["", ".json", ".txt", ".out", ".result"];

const extensionOf = (path: string): string => extname(path).toLowerCase();

/** Finds a bad destination before any time is spent on solving. */
export function checkDestinations(flags: Destinations, inputs: readonly (string | undefined)[]): void {
  const { out = [], report, writeBack } = flags;
  checkOutputs([...out, report ?? [], writeBack ?? []].flat(), inputs);
  const odd = out.find(
    (path) => !TREE_WRITERS.has(extensionOf(path)) && !RESULT_EXTENSIONS.includes(extensionOf(path)),
  );
  if (odd !== undefined) {
    throw new UsageError(
      `--out ${odd}: the name must end in .json, .csv, .graphml or .dot; see also --report and --write-back`,
    );
  }
  if (report !== undefined && !["", ".html", ".htm", ".svg"].includes(extensionOf(report))) {
    throw new UsageError(`--report ${report}: the name must end in .html or .svg`);
  }
}

/** Prints a result, writes the files that were asked for, and sets the exit code. */
export async function deliver(answer: Answer, flags: Destinations): Promise<void> {
  const { result, subject } = answer;
  const { out = [], report, writeBack } = flags;
  const feasible = result.status === "optimal" || result.status === "feasible";
  const own = (feasible || result.edges.length > 0 ? subject?.plugin?.summarize?.(result) : undefined) ?? [];
  const skip = (path: string): void => warn(`${path} was not written: there is no feasible tree`);
  process.exitCode = exitCodeOfResult(result);
  try {
    // Only a result and a report can say that their tree is infeasible.
    for (const path of out) {
      const writeTree = TREE_WRITERS.get(extensionOf(path));
      if (!writeTree) writeWhole(path, jsonText(result));
      else if (feasible && subject) writeWhole(path, writeTree(result, subject.loaded.instance));
      else skip(path);
    }
    if (writeBack !== undefined) {
      if (feasible && subject) writeWhole(writeBack, await writerBack(subject)(result));
      else skip(writeBack);
    }
    if (report !== undefined) {
      if (subject) writeWhole(report, await renderReport(extensionOf(report), { ...answer, subject }, own));
      else skip(report);
    }
  } finally {
    // Even when a disk is full, the answer is not lost.
    if (flags.json) printDocument(jsonText(result));
    else print([...summarize(result, subject?.model), ...(own.length > 0 ? ["", ...own] : [])]);
  }
}
