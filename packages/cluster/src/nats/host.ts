import { hostname } from "node:os";
import { InputError, type Result } from "@tree-admm/core";
import type { Share } from "@tree-admm/core/consensus";
import type { OpenAgents } from "../agents/local-agents.js";
import type { OpenProblem } from "../restarts/worker-search.js";
import { runAgentTask } from "./agent-task.js";
import { Connection, type NatsOptions } from "./connection.js";
import { messageOf } from "./faults.js";
import { startHeartbeat } from "./heartbeat.js";
import {
  ANNOUNCEMENTS,
  type Announcement,
  announcementSchema,
  answersTo,
  type HostAnswer,
  NAME_LENGTH,
  newIdentifier,
} from "./protocol.js";
import { runSearchTask } from "./search-task.js";
import { type Task, WorkerConnection } from "./worker-connection.js";

export interface HostOptions extends NatsOptions {
  /** How coordinators name this process. The default is the machine's name and the process id. */
  readonly name?: string;
  /** With shares, it runs just these agents and the shares never leave it. Without, it takes any work. */
  readonly shares?: readonly Share[];
  /** False keeps its agents' commodities, loads and capacities from the coordinator's fallback, whatever a run asks. */
  readonly disclose?: boolean;
  /**
   * These two get the run's `job`, which comes from the network: check it, and never load code that it names.
   * A host takes only the kinds of work that it can open.
   */
  readonly openAgents?: OpenAgents;
  readonly openProblem?: OpenProblem;
  /**
   * Called whenever its agents have ended or were cut short, with the best tree that they know. `distributed.ownCost` is
   * their part of its objective, without noise. The share is one of theirs.
   */
  readonly onResult?: (result: Result, share: Share) => void | Promise<void>;
  /** End after the first run in which it has worked. */
  readonly once?: boolean;
  readonly signal?: AbortSignal;
}

/** Replies to the announcements of all runs on one server. */
class HostProcess {
  private readonly connection: Connection;
  private readonly options: HostOptions;
  private readonly identity: Pick<HostAnswer, "formatVersion" | "host" | "name">;
  private readonly runs = new Map<string, WorkerConnection>();
  private readonly shutdown = new AbortController();
  private dropped = 0;

  constructor(connection: Connection, options: HostOptions) {
    const name = (options.name ?? `${hostname()}/${process.pid}`).slice(0, NAME_LENGTH);
    this.connection = connection;
    this.options = options;
    this.identity = { formatVersion: 1, host: newIdentifier(), name };
  }

  async serve(): Promise<void> {
    const { connection, shutdown } = this;
    const { signal } = this.options;
    const stopHeartbeat = startHeartbeat((seconds) => this.age(seconds));
    const shutDown = (): void => shutdown.abort();
    signal?.addEventListener("abort", shutDown);
    void connection.client.closed().then(shutDown);
    connection.listen(ANNOUNCEMENTS, announcementSchema, (announcement) =>
      announcement ? this.answer(announcement) : this.dropped++,
    );
    await connection.client.flush().catch(() => {});
    if (!connection.denial) connection.log(`${this.identity.name} is ready at ${connection.address}`);
    while (!shutdown.signal.aborted && !signal?.aborted) await connection.changed.wait(Infinity, shutdown.signal);
    shutDown();
    signal?.removeEventListener("abort", shutDown);
    stopHeartbeat();
    await Promise.all(Array.from(this.runs.values(), (worker) => worker.leave()));
    if (this.dropped > 0) connection.log(`dropped ${this.dropped} malformed or foreign announcements`);
    await connection.close();
    if (connection.denial) throw new InputError(connection.denial, "NATS");
    const failure = await connection.client.closed();
    if (failure) throw new InputError(`${connection.address} closed the connection: ${messageOf(failure)}`, "NATS");
  }

  private taskFor({ work, split }: Announcement): ({ task: Task } & Pick<HostAnswer, "holds" | "noise">) | null {
    const { shares, openAgents, openProblem, onResult, disclose } = this.options;
    if (work === "restarts") {
      return openProblem && !shares
        ? { task: (assignment) => runSearchTask(assignment, openProblem), holds: null }
        : null;
    }
    const own = shares?.filter(({ fingerprint }) => fingerprint === split);
    if (!openAgents) return null;
    return {
      task: (assignment) => runAgentTask(assignment, { open: openAgents, shares: own, onResult, disclose }),
      noise: own?.length ? Math.max(...own.map(({ noise }) => noise?.scale ?? 0)) || undefined : undefined,
      holds: own?.map(({ agent }) => agent) ?? null,
    };
  }

  private answer(announcement: Announcement): void {
    const offer = this.taskFor(announcement);
    if (!offer || this.shutdown.signal.aborted) return;
    const worker = this.runs.get(announcement.run) ?? new WorkerConnection(this.connection, announcement, offer.task);
    const otherSplit = offer.holds?.length === 0 || undefined;
    if (otherSplit && !this.runs.has(announcement.run) && announcement.phase === "work") {
      this.connection.log(`run ${announcement.run} is of another split than the shares here`);
    }
    this.runs.set(announcement.run, worker);
    if (announcement.phase === "end") return void this.forget(worker, false);
    worker.follow(announcement, announcement.holders.indexOf(this.identity.host));
    const answer: HostAnswer = {
      ...this.identity,
      holds: offer.holds,
      noise: offer.noise,
      otherSplit,
      ...worker.status(),
    };
    this.connection.publish(answersTo(announcement.run), answer);
  }

  /** Silence counts only while the server is there: the coordinator may be well, and only our own connection down. */
  private age(seconds: number): void {
    // It stays until the run has ended, so that its coordinator learns the cause too.
    if (this.connection.denial && !this.isWorking()) this.shutdown.abort();
    if (!this.connection.online) return;
    for (const worker of this.runs.values()) {
      if (worker.age(seconds)) void this.forget(worker, true);
    }
  }

  private isWorking(): boolean {
    return [...this.runs.values()].some(({ worked }) => worked);
  }

  private async forget(worker: WorkerConnection, abandoned: boolean): Promise<void> {
    this.runs.delete(worker.run);
    await worker.leave();
    if (abandoned) await worker.cleanUp(this.shutdown.signal);
    if (!worker.worked) return;
    this.connection.log(`run ${worker.run} ${abandoned ? "has lost its coordinator" : "has ended"}`);
    if (this.options.once) this.shutdown.abort();
  }
}

/** Works for the runs on a server until the signal aborts. It waits for a server to come up, and for a leader. */
export async function serveOverNats(options: HostOptions): Promise<void> {
  const signal = options.signal ?? new AbortController().signal;
  // Replies come to an inbox, so an owner needs one that permissions can keep from the others.
  const inboxPrefix = options.shares?.length ? `_INBOX.agent-${options.shares[0].agent}` : undefined;
  const own = { ...options, connection: { inboxPrefix, ...options.connection } };
  const connection = await Connection.open(own, { signal, forServer: true }).catch((error) => {
    if (!signal.aborted) throw error;
  });
  if (connection) await new HostProcess(connection, options).serve();
}
