import * as z from "zod/mini";

/** The subject of all coordinators' announcements. */
export const ANNOUNCEMENTS = "tree-admm.calls";
export const answersTo = (run: string): string => `tree-admm.${run}.answers`;
export const NAME_LENGTH = 200;

export const formatVersion = z.literal(1);
export const count = z.int().check(z.minimum(0));
/** Distinct edges of a graph with this many. */
export const edgeSet = (edgeCount: number) =>
  z.array(count.check(z.lt(edgeCount))).check(z.refine((edges) => new Set(edges).size === edges.length));
/** Names of runs and hosts go into subjects and stream names, so they are held to hexadecimal digits. */
export const identifier = z.string().check(z.regex(/^[0-9a-f]{16}$/));
export const newIdentifier = (): string => Buffer.from(crypto.getRandomValues(new Uint8Array(8))).toString("hex");

/** A coordinator's heartbeat. It carries the run's whole state, so that a host can join at any time. */
export const announcementSchema = z.object({
  formatVersion,
  run: identifier,
  work: z.enum(["agents", "restarts"]),
  /** The fingerprint of the agents' shares. */
  split: z.optional(z.string()),
  /** The host of each slot, which is a group of agents or one worker's restarts. */
  holders: z.array(z.nullable(identifier)),
  /** For agents: the number under which each slot's topics are stored. */
  mailboxes: z.optional(z.array(count)),
  phase: z.enum(["work", "stop", "end"]),
  /** Seconds left of the time limit, if there is one. Hosts need not agree on the time of day. */
  remaining: z.nullable(z.number().check(z.minimum(0))),
  /** Seconds of silence after which the run counts as abandoned. */
  timeout: z.number().check(z.positive()),
});
export type Announcement = z.infer<typeof announcementSchema>;

/** A host's heartbeat, in reply to each announcement. */
export const answerSchema = z.object({
  formatVersion,
  host: identifier,
  name: z.string().check(z.maxLength(NAME_LENGTH)),
  /** The agents of the run's split whose shares it has; null if it takes any work. */
  holds: z.nullable(z.array(count)),
  /** The largest scale of noise in those shares. */
  noise: z.optional(z.number()),
  /** Malformed or foreign messages that it has dropped in this run. */
  dropped: count,
  /** Set if it has shares, but only of other splits. */
  otherSplit: z.optional(z.boolean()),
  /** Why the server refuses its requests at present. */
  fault: z.optional(z.object({ kind: z.enum(["denied", "full", "gone"]), message: z.string() })),
  /** Why it cannot do the work that it was given. */
  failure: z.optional(z.object({ message: z.string(), infeasible: z.boolean() })),
});
export type HostAnswer = z.infer<typeof answerSchema>;

export const encode = (message: unknown): Uint8Array => Buffer.from(JSON.stringify(message));

/** Null for bytes that are not JSON of this shape. */
export function decode<Message>(schema: z.ZodMiniType<Message>, bytes: Uint8Array): Message | null {
  try {
    return schema.parse(JSON.parse(new TextDecoder().decode(bytes)));
  } catch {
    return null;
  }
}
