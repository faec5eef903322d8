import * as z from "zod/mini";
import { now } from "../condition.js";
import type { Update, WorkerSearch } from "../restarts/worker-search.js";
import { count, decode, edgeSet, encode, formatVersion } from "./protocol.js";
import type { RunStream } from "./run-stream.js";

export const SEARCH_INSTRUCTIONS = "brief";
export const searchInstructionsSchema = z.object({
  formatVersion,
  job: z.optional(z.unknown()),
  lanes: count,
  /** Worker i makes the restarts i, i + stride, … */
  stride: z.optional(count.check(z.positive())),
});

const UPDATES = "findings";
/** One that another worker may be waiting for goes out sooner. */
const SECONDS_BETWEEN_UPDATES = { plain: 0.25, awaited: 0.01 };

const updateSchema = (lanes: number, edgeCount: number) =>
  z.object({
    formatVersion,
    lane: count.check(z.lt(lanes)),
    edges: z.nullable(edgeSet(edgeCount)),
    bound: z.nullable(z.number()),
    iterations: count,
    restarts: count,
    ended: z.boolean(),
    refutation: z.optional(z.string()),
    solved: z.optional(z.boolean()),
    nodes: z.optional(
      z.object({
        open: z.array(z.object({ path: z.array(z.number()), limit: z.number() })),
        taken: z.array(z.string()),
        closed: z.array(z.string()),
        expanded: z._default(count, 0),
        quota: count,
      }),
    ),
  });

/** The topic on which the workers of a run publish their updates. */
export class UpdateTopic {
  /** Each worker's newest update. */
  readonly newest = new Map<number, Update>();
  private readonly stream: RunStream;
  private lastPost = now();
  private posting: Promise<unknown> | null = null;
  private sequence = 0;

  constructor(stream: RunStream, lanes: number, edgeCount: number, onUpdate?: (update: Update) => void) {
    this.stream = stream;
    const schema = updateSchema(lanes, edgeCount);
    stream.follow(UPDATES, 0, ({ bytes, sequence }) => {
      const update = decode(schema, bytes);
      this.sequence = sequence;
      if (!update) stream.dropped++;
      else if (!this.newest.get(update.lane)?.ended) {
        this.newest.set(update.lane, update);
        onUpdate?.(update);
      }
    });
  }

  /** Runs a worker. The timing of the others' updates is chance, so it takes them up only under a time limit or for a proof. */
  run(search: WorkerSearch): Promise<void> {
    search.shareNodes();
    return search.run((_slice, paused) => {
      if (!paused) return;
      if (search.cooperates) this.share(search);
      search.expireLeases();
      if (this.posting || now() - this.lastPost < SECONDS_BETWEEN_UPDATES[search.hasNews ? "awaited" : "plain"]) return;
      this.posting = this.stream.inBackground(this.post(search)).then(() => {
        this.posting = null;
        this.lastPost = now();
      });
    });
  }

  /** Gives the search every update that it has not seen. */
  share(search: WorkerSearch): void {
    for (const [lane, update] of this.newest) {
      if (lane !== search.lane.index && search.adopted.get(lane) !== update) search.adopt(update);
    }
  }

  async post(search: WorkerSearch): Promise<void> {
    await this.stream.put(UPDATES, encode({ formatVersion: 1, ...search.update() }));
    // Worker 0 is the coordinator's, which has taken note of all that it has read.
    if (search.lane.index === 0) await this.stream.trim(UPDATES, this.sequence);
  }
}
