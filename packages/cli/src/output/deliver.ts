import { basename, extname } from "node:path";
import type { Instance, Model, ModelPlugin, Progress, Result } from "@tree-admm/core";
import { writeTreeCsv, writeTreeDot, writeTreeGraphml } from "@tree-admm/formats";
import { exitCodeOfResult, UsageError } from "../exit.js";
import type { OutputFlags } from "../flags/output.js";
import { fileLabel } from "../input/blame.js";
import type { Loaded } from "../input/instance.js";
import { checkOutputs, writeWhole } from "./files.js";
import { jsonText } from "./json.js";
import { summarize } from "./summary.js";
import { print, printDocument, warn } from "./terminal.js";

export interface Answer {
  readonly result: Result;
  readonly loaded: Loaded;
  readonly model: Pick<Model, "graph" | "present">;
  readonly plugin?: ModelPlugin;
  readonly trace?: readonly Progress[];
  readonly settings?: Record<string, unknown>;
}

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

/** The command line, without the credentials that a URL may hold. */
function commandLine(): string[] {
  return ["tree-admm", ...process.argv.slice(2).map((word) => word.replace(/(^|[=,]|\/\/)[^/=,]*@(?=[^/]*$)/g, "$1"))];
}

async function renderReport(path: string, answer: Answer, summary: string[]): Promise<string> {
  const { result, loaded, model, trace, settings } = answer;
  const report = await import("@tree-admm/report");
  const { instance, file } = loaded;
  const title = typeof instance.name === "string" ? instance.name : basename(fileLabel(file));
  const picture = { instance, graph: model.graph, result, title };
  if (extensionOf(path) === ".svg") return Reflect.get(report, "renderNetworkSvg")(picture);
  return Reflect.get(report, "renderReport")({ ...picture, trace, settings, summary, command: commandLine() });
}

/** Prints a result, writes the files that were asked for, and sets the exit code. */
export async function deliver(answer: Answer, flags: Destinations): Promise<void> {
  const { result, loaded, model, plugin } = answer;
  const { out = [], report, writeBack } = flags;
  const feasible = result.status === "optimal" || result.status === "feasible";
  const own = (feasible || result.edges.length > 0 ? plugin?.summarize?.(result) : undefined) ?? [];
  process.exitCode = exitCodeOfResult(result);

  // These files cannot say that their tree is infeasible.
  const writeIfFeasible = async (path: string, content: () => string | Promise<Uint8Array>): Promise<void> => {
    if (feasible) writeWhole(path, await content());
    else warn(`${path} was not written: there is no feasible tree`);
  };
  try {
    for (const path of out) {
      const writeTree = TREE_WRITERS.get(extensionOf(path));
      if (writeTree) await writeIfFeasible(path, () => writeTree(result, loaded.instance));
      else writeWhole(path, jsonText(result));
    }
    if (writeBack !== undefined) {
      await writeIfFeasible(writeBack, async () => (await import("./write-back.js")).writerBack(loaded, model)(result));
    }
    if (report !== undefined) writeWhole(report, await renderReport(report, answer, own));
  } finally {
    // Even when a disk is full, the answer is not lost.
    if (flags.json) printDocument(jsonText(result));
    else print([...summarize(result, model), ...(own.length > 0 ? ["", ...own] : [])]);
  }
}
