import { hostname } from "node:os";
import { InputError } from "@tree-admm/core";
import type { Share } from "@tree-admm/core/consensus";
import type { OpenAgents } from "../agents/local-agents.js";
import type { OpenProblem } from "../restarts/lane-search.js";
import { hostAgents } from "./agent-duty.js";
import { Attendance, type Duty } from "./attendance.js";
import { startHeartbeat } from "./heartbeat.js";
import { hostLane } from "./lane-duty.js";
import { Link, messageOf, type NatsOptions } from "./link.js";
import { type Answer, answersTo, CALLS, type Call, callSchema, NAME_LENGTH, newIdentifier } from "./protocol.js";

export interface HostOptions extends NatsOptions {
  /** How coordinators name this process. The default is the machine's name and the process id. */
  readonly name?: string;
  /** With shares, it runs just these agents and the shares never leave it. Without, it takes any work. */
  readonly shares?: readonly Share[];
  /**
   * These two get the run's `job`, which comes from the network: check it, and never load code that it names.
   * A host takes only the kinds of work that it can open.
   */
  readonly openAgents?: OpenAgents;
  readonly openProblem?: OpenProblem;
  /** End after the first run in which it has worked. */
  readonly once?: boolean;
  readonly signal?: AbortSignal;
}

/** Answers the calls of all runs on one server. */
class Host {
  private readonly link: Link;
  private readonly options: HostOptions;
  private readonly identity: Pick<Answer, "formatVersion" | "host" | "name">;
  private readonly runs = new Map<string, Attendance>();
  private readonly retiring = new AbortController();
  private strayCalls = 0;

  constructor(link: Link, options: HostOptions) {
    const name = (options.name ?? `${hostname()}/${process.pid}`).slice(0, NAME_LENGTH);
    this.link = link;
    this.options = options;
    this.identity = { formatVersion: 1, host: newIdentifier(), name };
  }

  async serve(): Promise<void> {
    const { link, retiring } = this;
    const { signal } = this.options;
    const stopHeartbeat = startHeartbeat((seconds) => this.age(seconds));
    const retire = (): void => retiring.abort();
    signal?.addEventListener("abort", retire);
    void link.client.closed().then(retire);
    link.listen(CALLS, callSchema, (call) => (call ? this.answer(call) : this.strayCalls++));
    await link.client.flush().catch(() => {});
    link.log(`${this.identity.name} is ready at ${link.address}`);
    while (!retiring.signal.aborted && !signal?.aborted) await link.changed.wait(Infinity, retiring.signal);
    retire();
    signal?.removeEventListener("abort", retire);
    stopHeartbeat();
    await Promise.all(Array.from(this.runs.values(), (attendance) => attendance.leave()));
    if (this.strayCalls > 0) link.log(`dropped ${this.strayCalls} malformed or foreign calls`);
    await link.close();
    const failure = await link.client.closed();
    if (failure) throw new InputError(`${link.address} closed the connection: ${messageOf(failure)}`, "NATS");
  }

  private dutyFor({ work, split }: Call): { duty: Duty; holds: number[] | null } | null {
    const { shares, openAgents, openProblem } = this.options;
    if (work === "restarts") {
      return openProblem && !shares ? { duty: (post) => hostLane(post, openProblem), holds: null } : null;
    }
    const own = shares?.filter(({ fingerprint }) => fingerprint === split);
    if (!openAgents || own?.length === 0) return null;
    return { duty: (post) => hostAgents(post, openAgents, own), holds: own?.map(({ agent }) => agent) ?? null };
  }

  private answer(call: Call): void {
    const offer = this.dutyFor(call);
    if (!offer || this.retiring.signal.aborted) return;
    const attendance = this.runs.get(call.run) ?? new Attendance(this.link, call, offer.duty);
    this.runs.set(call.run, attendance);
    if (call.phase === "end") return void this.forget(attendance, false);
    attendance.follow(call, call.holders.indexOf(this.identity.host));
    const answer: Answer = { ...this.identity, holds: offer.holds, ...attendance.standing() };
    this.link.announce(answersTo(call.run), answer);
  }

  /** Silence counts only while the server is there: the coordinator may be well, and only our own line cut. */
  private age(seconds: number): void {
    if (!this.link.online) return;
    for (const attendance of this.runs.values()) {
      if (attendance.age(seconds)) void this.forget(attendance, true);
    }
  }

  private async forget(attendance: Attendance, abandoned: boolean): Promise<void> {
    this.runs.delete(attendance.run);
    await attendance.leave();
    if (abandoned) await attendance.cleanUp(this.retiring.signal);
    if (!attendance.worked) return;
    this.link.log(`run ${attendance.run} ${abandoned ? "has lost its coordinator" : "has ended"}`);
    if (this.options.once) this.retiring.abort();
  }
}

/** Works for the runs on a server until the signal aborts. It waits for a server that is not up yet. */
export async function serveOverNats(options: HostOptions): Promise<void> {
  const signal = options.signal ?? new AbortController().signal;
  const link = await Link.open(options, signal).catch((error) => {
    if (!signal.aborted) throw error;
  });
  if (link) await new Host(link, options).serve();
}
