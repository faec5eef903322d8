import type { Result } from "@tree-admm/core";
import { type Problem, WorkerSearch } from "../restarts/worker-search.js";
import { type CoordinatorOptions, NatsCoordinator } from "./coordinator.js";
import { isVacant, type Slot } from "./membership.js";
import { encode } from "./protocol.js";
import { SEARCH_INSTRUCTIONS, UpdateTopic } from "./search-updates.js";

const MOST_WORKERS = 31;

/** The workers of a solve, which hosts take one at a time. The coordinator does the first, and any that are left. */
async function drainQueue(
  coordinator: NatsCoordinator,
  problem: Problem,
  first: WorkerSearch,
  job: unknown,
): Promise<void> {
  const { model, options } = problem;
  const lanes = first.workers(MOST_WORKERS);
  // Any worker may fall to the coordinator, so a finite number of restarts is divided among them.
  const stride = first.restarts < Infinity ? Math.max(1, lanes - 1) : 1;
  // By the coordinator's clock: when each worker's last update came.
  const updated: number[] = [];
  const timed = first.remaining() < Infinity;
  const slots = Array.from(
    { length: lanes },
    (_, lane): Slot => ({ label: `worker ${lane} of ${lanes}`, suits: () => true, closed: lane === 0 }),
  );
  const topic = new UpdateTopic(coordinator.stream, lanes, model.graph.edgeCount, ({ lane, ended }) => {
    updated[lane] = coordinator.clock;
    if (!ended) return;
    slots[lane].closed = true;
    coordinator.announce();
    coordinator.changed.notifyAll();
  });
  // A host may go on answering while its results cannot reach the coordinator.
  const isStuck = (lane: number): boolean =>
    coordinator.fault() !== undefined ||
    coordinator.clock - Math.max(updated[lane] ?? 0, coordinator.lastHandover) > coordinator.timeout;
  const helpOrWait = async (): Promise<void> => {
    const index = slots.findIndex((slot, lane) => isVacant(slot) || (!slot.closed && isStuck(lane)));
    if (index < 0) return coordinator.changed.wait(first.remaining(), options.signal);
    slots[index].closed = true;
    const own = { ...options, onProgress: () => first.reportProgress() };
    const search = new WorkerSearch({ model, options: own }, { index, count: stride }, first.began);
    await topic.run(search);
    topic.newest.set(index, search.update());
  };
  coordinator.offer(slots, new Map([[SEARCH_INSTRUCTIONS, encode({ formatVersion: 1, job, lanes, stride })]]));
  await topic.run(first);
  if (options.exact) {
    // Helpers that stand by end when they learn this.
    topic.newest.set(0, first.update());
    void coordinator.stream.inBackground(topic.post(first));
  }
  // Without a time limit the workers are merged in order, so the result does not depend on who was faster.
  for (let lane = 1; lane < lanes && !first.settled(); ) {
    const update = topic.newest.get(lane);
    if (update?.ended) {
      first.adopt(update);
      lane++;
    } else await helpOrWait();
    if (timed) topic.share(first);
  }
  if (timed || options.signal?.aborted) topic.share(first);
}

/** A centralized solve whose restarts the hosts on a server take from a queue. It also ends well without any host. */
export async function solveRestartsOverNats(problem: Problem, options: CoordinatorOptions): Promise<Result> {
  const first = WorkerSearch.first(problem);
  const spec = { work: "restarts", remaining: () => first.remaining(), signal: problem.options.signal } as const;
  await NatsCoordinator.run(options, spec, async (coordinator) => {
    await drainQueue(coordinator, problem, first, options.job);
    if (coordinator.connection.denial) options.log?.(coordinator.connection.denial);
    const dropped = coordinator.dropped();
    if (dropped > 0) options.log?.(`dropped ${dropped} malformed or foreign messages`);
  });
  return first.conclude();
}
