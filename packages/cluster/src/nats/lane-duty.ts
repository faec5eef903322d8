import { LaneSearch, type OpenProblem } from "../restarts/lane-search.js";
import type { Post } from "./attendance.js";
import { FindingBoard, LANE_BRIEF, laneBriefSchema } from "./lanes.js";

/** Makes the restarts of one lane of a centralized solve. */
export async function hostLane({ stream, slot, remaining }: Post, open: OpenProblem): Promise<void> {
  const { job, lanes } = await stream.brief(LANE_BRIEF, laneBriefSchema);
  const { model, options } = await open(job);
  try {
    stream.link.log(`run ${stream.run}: working on lane ${slot} of ${lanes}`);
    const own = { ...options, timeLimit: remaining(), signal: stream.signal };
    const search = new LaneSearch({ model, options: own }, { index: slot, count: lanes });
    const board = new FindingBoard(stream, lanes, model.graph.edgeCount);
    await board.run(search);
    await board.post(search);
  } finally {
    model.dispose?.();
  }
}
