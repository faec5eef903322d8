import { Search } from "@tree-admm/core";
import { TraceRecorder } from "@tree-admm/report";
import type { SearchNews, SolveRequest } from "../protocol.js";
import { carryOver } from "./changes.js";
import { Opener } from "./open.js";

const MILLISECONDS_BETWEEN_SNAPSHOTS = 50;

/** Searches without a pause; the page stops it by ending the worker. */
export async function search({ setup, before }: SolveRequest, post: (news: SearchNews) => void): Promise<void> {
  const opener = new Opener(setup);
  // The presenting worker reads the same file, and reports what is wrong with it.
  const opened = await opener.open().catch(() => undefined);
  if (!opened) return;
  const { model, options } = opened;
  const edges = before ? carryOver(model.graph, before.result.edges) : [];
  const trace = new TraceRecorder();
  try {
    const run = new Search(model, {
      ...options,
      start: edges.length > 0 ? { edges } : undefined,
      onProgress: (progress) => trace.record(progress),
      warn: (text) => post({ message: { kind: "warning", text } }),
    });
    for (let posted = -Infinity; run.advance(); ) {
      if (performance.now() - posted < MILLISECONDS_BETWEEN_SNAPSHOTS) continue;
      post({
        snapshot: { progress: run.progress(), tree: run.best.violation < Infinity ? run.best.tree.sorted() : null },
      });
      posted = performance.now();
    }
    post({ result: run.result(), trace: trace.events });
  } catch (error) {
    post({ message: opener.describe(error) });
  }
}
