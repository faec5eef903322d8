import { Search } from "@tree-admm/core";
import { TraceRecorder } from "@tree-admm/report";
import type { SearchNews, SearchTask } from "../protocol.js";
import { buildModel } from "./build-model.js";
import { carryOver } from "./changes.js";
import { noticeAbout, noticeOf } from "./notices.js";

const MILLISECONDS_BETWEEN_SNAPSHOTS = 50;

/** Searches without a pause; the page stops it by ending the worker. */
export async function search(task: SearchTask, post: (news: SearchNews) => void): Promise<void> {
  const trace = new TraceRecorder();
  try {
    // The presenting worker builds the same model, and reports its warnings.
    const { model, backend } = await buildModel(task, () => {});
    const edges = carryOver(model.graph, task.start);
    const run = new Search(model, {
      ...task.options,
      backend,
      start: edges.length > 0 ? { edges } : undefined,
      onProgress: (progress) => trace.record(progress),
      warn: (text) => post({ message: noticeAbout("warning", text) }),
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
    post({ message: noticeOf(error, task.origins) });
  }
}
