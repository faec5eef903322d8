import type { Result } from "@tree-admm/core";
import { LaneSearch, type Problem } from "../restarts/lane-search.js";
import { Coordinator, type CoordinatorOptions } from "./coordinator.js";
import { FindingBoard, LANE_BRIEF } from "./lanes.js";
import { encode } from "./protocol.js";
import { isVacant, type Slot } from "./roster.js";

/** A prime, so that a model that varies its restarts in a cycle goes through the whole cycle in every lane. */
const MOST_LANES = 31;

/** The lanes of a solve, which hosts take one at a time. The coordinator does the first, and any that are left. */
class LaneQueue {
  private readonly coordinator: Coordinator;
  private readonly problem: Problem;
  private readonly first: LaneSearch;
  private readonly slots: Slot[];
  private readonly board: FindingBoard;

  constructor(coordinator: Coordinator, problem: Problem, first: LaneSearch, job: unknown) {
    const lanes = first.lane.count;
    this.coordinator = coordinator;
    this.problem = problem;
    this.first = first;
    this.slots = Array.from({ length: lanes }, (_, lane) => ({
      label: `lane ${lane} of ${lanes}`,
      suits: () => true,
      closed: lane === 0,
    }));
    this.board = new FindingBoard(coordinator.stream, lanes, problem.model.graph.edgeCount, ({ lane, ended }) => {
      if (!ended) return;
      this.slots[lane].closed = true;
      coordinator.call();
      coordinator.news.ring();
    });
    const brief = { formatVersion: 1, job, lanes };
    coordinator.offer(this.slots, new Map([[LANE_BRIEF, encode(brief)]]));
  }

  /** Without a time limit the lanes are merged in order, so the result does not depend on who was faster. */
  async drain(): Promise<void> {
    const { first, board } = this;
    const { signal } = this.problem.options;
    const timed = first.remaining() < Infinity;
    await board.run(first);
    for (let lane = 1; lane < first.lane.count && !first.settled(); ) {
      const finding = board.newest.get(lane);
      if (finding?.ended) {
        first.adopt(finding);
        lane++;
      } else await this.helpOrWait();
      if (timed) board.share(first);
    }
    if (timed || signal?.aborted) board.share(first);
  }

  private async helpOrWait(): Promise<void> {
    const { coordinator, problem, first, board } = this;
    const index = this.slots.findIndex(isVacant);
    if (index < 0) return coordinator.news.wait(first.remaining(), problem.options.signal);
    this.slots[index].closed = true;
    const options = { ...problem.options, onProgress: () => first.reportProgress() };
    const search = new LaneSearch({ model: problem.model, options }, { index, count: first.lane.count }, first.began);
    await board.run(search);
    board.newest.set(index, search.finding());
  }
}

/** A centralized solve whose restarts the hosts on a server take from a queue. It also ends well without any host. */
export async function solveRestartsOverNats(problem: Problem, options: CoordinatorOptions): Promise<Result> {
  const first = LaneSearch.first(problem, MOST_LANES);
  await Coordinator.conduct(options, { work: "restarts", remaining: () => first.remaining() }, async (coordinator) => {
    await new LaneQueue(coordinator, problem, first, options.job).drain();
    const dropped = coordinator.dropped();
    if (dropped > 0) options.log?.(`dropped ${dropped} malformed or foreign messages`);
  });
  return first.conclude();
}
