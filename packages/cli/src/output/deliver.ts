import { extname } from "node:path";
import type { Instance, Result } from "@tree-admm/core";
import {
  type MapFeatures,
  writeTreeCsv,
  writeTreeDot,
  writeTreeGeojson,
  writeTreeGeopackage,
  writeTreeGraphml,
} from "@tree-admm/formats";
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
  readonly buses?: string;
}

type TreeWriter = (result: Result, instance: Instance, features?: MapFeatures) => string | Promise<Uint8Array>;

const TREE_WRITERS = new Map<string, TreeWriter>([
  [".gpkg", writeTreeGeopackage],
  [".geojson", writeTreeGeojson],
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
  checkOutputs([...out, report ?? [], writeBack ?? []].flat(), [...inputs, flags.buses]);
  const odd = out.find(
    (path) => !TREE_WRITERS.has(extensionOf(path)) && !RESULT_EXTENSIONS.includes(extensionOf(path)),
  );
  if (odd !== undefined) {
    throw new UsageError(
      `--out ${odd}: the name must end in .json, .csv, .geojson, .gpkg, .graphml or .dot; see also --report and --write-back`,
    );
  }
  if (report !== undefined && !["", ".html", ".htm", ".svg"].includes(extensionOf(report))) {
    throw new UsageError(`--report ${report}: the name must end in .html or .svg`);
  }
}

/** Refuses, before the search, a map of an instance that has no coordinates. */
export function checkDrawable({ out = [] }: Destinations, { positions, nodes }: Instance): void {
  const map = out.find((path) => [".geojson", ".gpkg"].includes(extensionOf(path)));
  if (map === undefined || positions !== undefined || (Array.isArray(nodes) && nodes[0]?.x !== undefined)) return;
  const format = extensionOf(map) === ".gpkg" ? "a GeoPackage" : "GeoJSON";
  throw new UsageError(`--out ${map}: ${format} needs coordinates, and the nodes have none`);
}

/** Prints a result, writes the files that were asked for, and sets the exit code. */
export async function deliver(given: Answer | Pick<Answer, "result">, flags: Destinations): Promise<void> {
  const { result } = given;
  // A result comes alone when the time ran out before the model was built.
  const answer = "model" in given ? given : undefined;
  const { out = [], report, writeBack } = flags;
  const feasible = result.status === "optimal" || result.status === "feasible";
  const own = (feasible || result.edges.length > 0 ? answer?.plugin?.summarize?.(result) : undefined) ?? [];
  const skip = (path: string): void => warn(`${path} was not written: there is no feasible tree`);
  const { warnings } = result.details;
  if (Array.isArray(warnings) && !flags.quiet) for (const warning of warnings) warn(String(warning));
  process.exitCode = exitCodeOfResult(result);
  if (result.status === "infeasible" && answer?.model.graph.directed && !flags.quiet) {
    warn("the file's edges are arcs, which lead one way only; --undirected takes them both ways");
  }
  try {
    // Only a result and a report can say that their tree is infeasible.
    for (const path of out) {
      const writeTree = TREE_WRITERS.get(extensionOf(path));
      if (!writeTree) writeWhole(path, jsonText(result));
      else if (feasible && answer)
        writeWhole(path, await writeTree(result, answer.loaded.instance, answer.loaded.features));
      else skip(path);
    }
    if (writeBack !== undefined) {
      if (feasible && answer) writeWhole(writeBack, await writerBack(answer)(result));
      else skip(writeBack);
    }
    if (report !== undefined) {
      if (answer) writeWhole(report, await renderReport(extensionOf(report), answer, own));
      else skip(report);
    }
  } finally {
    // Even when a disk is full, the answer is not lost.
    if (flags.json) printDocument(jsonText(result));
    else print([...summarize(result, answer), ...(own.length > 0 ? ["", ...own] : [])]);
  }
}
