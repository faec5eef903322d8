import * as z from "zod/mini";
import { now } from "../bell.js";
import type { Finding, LaneSearch } from "../restarts/lane-search.js";
import { count, decode, edgeSet, encode, formatVersion } from "./protocol.js";
import type { RunStream } from "./run-stream.js";

export const LANE_BRIEF = "brief";
export const laneBriefSchema = z.object({
  formatVersion,
  job: z.optional(z.unknown()),
  lanes: count,
});

const FINDINGS = "findings";
const SECONDS_BETWEEN_FINDINGS = 0.25;

const findingSchema = (lanes: number, edgeCount: number) =>
  z.object({
    formatVersion,
    lane: count.check(z.lt(lanes)),
    edges: z.nullable(edgeSet(edgeCount)),
    bound: z.nullable(z.number()),
    iterations: count,
    restarts: count,
    ended: z.boolean(),
    refutation: z.optional(z.string()),
  });

/** Where the lanes of a run post their findings for each other. */
export class FindingBoard {
  /** Each lane's newest finding. */
  readonly newest = new Map<number, Finding>();
  private readonly stream: RunStream;
  private lastPost = now();
  private posting: Promise<unknown> | null = null;
  private sequence = 0;

  constructor(stream: RunStream, lanes: number, edgeCount: number, onFinding?: (finding: Finding) => void) {
    this.stream = stream;
    const schema = findingSchema(lanes, edgeCount);
    stream.follow(FINDINGS, 0, ({ bytes, sequence }) => {
      const finding = decode(schema, bytes);
      this.sequence = sequence;
      if (!finding) stream.dropped++;
      else if (!this.newest.get(finding.lane)?.ended) {
        this.newest.set(finding.lane, finding);
        onFinding?.(finding);
      }
    });
  }

  /** Runs a lane. Only under a time limit does it take up the others' findings, since their timing is chance. */
  run(search: LaneSearch): Promise<void> {
    return search.run((_slice, paused) => {
      if (!paused) return;
      if (search.remaining() < Infinity) this.share(search);
      if (this.posting || now() - this.lastPost < SECONDS_BETWEEN_FINDINGS) return;
      this.posting = this.stream.inBackground(this.post(search)).then(() => {
        this.posting = null;
        this.lastPost = now();
      });
    });
  }

  /** Gives the search every finding that it has not seen. */
  share(search: LaneSearch): void {
    for (const [lane, finding] of this.newest) {
      if (lane !== search.lane.index && search.adopted.get(lane) !== finding) search.adopt(finding);
    }
  }

  async post(search: LaneSearch): Promise<void> {
    await this.stream.put(FINDINGS, encode({ formatVersion: 1, ...search.finding() }));
    // Lane 0 is the coordinator's, which has taken note of all that it has read.
    if (search.lane.index === 0) await this.stream.trim(FINDINGS, this.sequence);
  }
}
