import type { ModelEnvironment } from "../contracts/model.js";
import { InputError } from "../errors.js";
import { type Stop, treeOfResult } from "../result.js";
import { ByteWriter, hashJson } from "./bytes.js";
import { Chair, type Moment } from "./chair.js";
import type { AgentPlugin } from "./contracts.js";
import { Mailbox } from "./mailbox.js";
import { type Message, type Rider, readMessage, readReals, seal, writeHeader, writeReals } from "./message.js";
import { surroundings } from "./network.js";
import { Poll } from "./poll.js";
import { FIGURE, type Query } from "./poll-format.js";
import { type AgentReport, tellReport } from "./report.js";
import type { AgentSettings } from "./settings.js";
import type { Share } from "./share.js";
import { agentPluginFor } from "./split.js";
import { Workbench, type WorkbenchCheckpoint } from "./workbench.js";

export type Send = (to: number, bytes: Uint8Array) => void;

/** Data that `structuredClone` and `v8.serialize` can take. Only an agent can read more than its version. */
export interface AgentCheckpoint {
  readonly formatVersion: 1;
}

interface SavedAgent extends AgentCheckpoint {
  readonly tag: number;
  readonly index: number;
  readonly status: Agent["status"];
  readonly mailboxes: readonly { readonly heard: number; readonly waiting: readonly Uint8Array[] }[];
  readonly poll: Poll["status"];
  readonly bench: WorkbenchCheckpoint;
  readonly chair?: Chair["status"];
  readonly docket?: Chair["docket"]["status"];
}

const NO_RIDER: Rider = {};
/** An inexact convex step is held to this. */
const STEP_TOLERANCE = 1e-7;
/** Agents take turns, so they can share the buffer in which a message is put together. */
const out = new ByteWriter();

/** One agent as a state machine with no I/O and no clock: bytes go in by `receive`, and come out of `step`. */
export class Agent {
  readonly index: number;
  private readonly status = {
    round: 0,
    messages: 0,
    bytes: 0,
    dropped: 0,
    /** Each link's messages of this round and the last; in lockstep no neighbour can lack an older one. */
    sent: [] as Uint8Array[],
    sentBefore: [] as Uint8Array[],
    verdict: null as Query | null,
    /** The links that have yet to be told the verdict. */
    owed: new Set<number>(),
  };
  private wish: "late" | "interrupted" | null = null;
  private timeUsed = 0;
  private secondsLeft = Infinity;
  private readonly budget = { tolerance: STEP_TOLERANCE, remaining: () => this.secondsLeft };
  private readonly settings: AgentSettings;
  private readonly tag: number;
  private readonly edgeCount: number;
  private readonly partners: readonly number[];
  private readonly mailboxes: readonly Mailbox[];
  private readonly poll: Poll;
  private readonly bench: Workbench;
  private readonly chair: Chair | null;

  constructor(
    share: Share,
    settings: AgentSettings,
    plugins: readonly AgentPlugin[],
    environment: ModelEnvironment = {},
    checkpoint?: AgentCheckpoint,
  ) {
    const { graph, network } = surroundings(share);
    const problem = agentPluginFor(plugins, share.model).localize(share, { ...environment, graph, settings });
    const { links, meanLinks, parent, height } = network(problem.everyLink);
    const { agent: index, agents } = share;
    this.index = index;
    this.settings = settings;
    this.tag = hashJson([share.fingerprint, settings, environment.ignoreLimits === true]);
    this.edgeCount = graph.edgeCount;
    this.partners = [...links[index].keys()];
    this.mailboxes = this.partners.map(() => new Mailbox(settings.staleness));
    const children = this.partners.filter((partner) => parent[partner] === index);
    this.poll = new Poll(parent[index], children, settings.staleness === 0);
    const linkWeights = [...links[index].values()];
    this.bench = new Workbench(problem, { settings, linkWeights, backend: environment.backend }, meanLinks);
    this.chair = parent[index] < 0 ? new Chair({ settings, agents, height, restarts: problem.restarts }) : null;
    if (typeof settings.start === "object") this.chair?.docket.add(treeOfResult(graph, settings.start.edges).sorted());
    if (checkpoint) this.restore(checkpoint as SavedAgent);
  }

  get round(): number {
    return this.status.round;
  }

  /** Whether it knows the verdict and has passed it on. */
  get done(): boolean {
    return this.status.verdict !== null && this.status.owed.size === 0;
  }

  /** Returns false, and counts it, for a message that is damaged, of another run, or from no partner. */
  receive(bytes: Uint8Array): boolean {
    const { status } = this;
    const message = readMessage(bytes, this.tag, this.edgeCount);
    const link = message ? this.partners.indexOf(message.from) : -1;
    if (!message || link < 0) {
      status.dropped++;
      return false;
    }
    if (message.query?.stop) this.conclude(message.query);
    else if (status.verdict) status.owed.add(link);
    else this.mailboxes[link].put(message);
    return true;
  }

  /** Does one round, if it has heard enough. Returns whether it did anything. */
  step(send: Send): boolean {
    const { status, mailboxes } = this;
    if (status.verdict) return this.spreadVerdict(send);
    for (const mailbox of mailboxes) if (!mailbox.allows(status.round)) return false;
    for (let link = 0; link < mailboxes.length; link++) this.hear(link, mailboxes[link].take(status.round));
    status.round++;
    const iterated = this.work();
    this.preside();
    if (status.verdict) this.spreadVerdict(send);
    else this.speak(iterated, send);
    return true;
  }

  /** Sends again whatever a neighbour may lack. */
  resend(send: Send): void {
    const { status } = this;
    if (status.verdict) for (const link of this.partners.keys()) status.owed.add(link);
    if (this.spreadVerdict(send)) return;
    const rounds = this.settings.staleness > 0 ? [status.sent] : [status.sentBefore, status.sent];
    for (const messages of rounds) for (const [link, bytes] of messages.entries()) this.post(link, bytes, send);
  }

  /** Asks all agents, through the next poll, to end on the best tree so far. */
  requestStop(stop: Extract<Stop, "time-limit" | "interrupted"> = "interrupted"): void {
    this.wish ??= stop === "time-limit" ? "late" : "interrupted";
  }

  /** Tells it the time, so that the schedule can be shortened to fit. A fixed number of iterations is left as it is. */
  setClock(seconds: number, timeLimit: number): void {
    this.secondsLeft = Math.max(0, timeLimit - seconds);
    if (this.settings.maxIterations === undefined && timeLimit > 0) this.timeUsed = seconds / timeLimit;
  }

  report(): AgentReport {
    const { round, messages, bytes, dropped, verdict } = this.status;
    const waitingFor = verdict ? [] : this.partners.filter((_, link) => !this.mailboxes[link].allows(round));
    const own = { agent: this.index, round, messages, bytes, dropped, waitingFor, rho: this.bench.loop?.rho ?? null };
    return tellReport(own, verdict ?? this.poll.status.query);
  }

  /** May be called between any two calls. An agent built from it goes on exactly as this one would. */
  checkpoint(): AgentCheckpoint {
    const { status } = this;
    // A clone of a view would take its whole buffer along.
    const alone = (bytes: Uint8Array): Uint8Array => new Uint8Array(bytes);
    return structuredClone<SavedAgent>({
      formatVersion: 1,
      tag: this.tag,
      index: this.index,
      status: { ...status, sent: status.sent.map(alone), sentBefore: status.sentBefore.map(alone) },
      mailboxes: this.mailboxes.map(({ heard, waiting }) => ({
        heard,
        waiting: waiting.map(({ bytes }) => alone(bytes)),
      })),
      poll: this.poll.status,
      bench: this.bench.checkpoint(),
      chair: this.chair?.status,
      docket: this.chair?.docket.status,
    });
  }

  dispose(): void {
    this.bench.dispose();
  }

  private restore(checkpoint: SavedAgent): void {
    if (checkpoint.formatVersion !== 1) throw new InputError("this release reads version 1", "checkpoint");
    if (checkpoint.tag !== this.tag || checkpoint.index !== this.index) {
      throw new InputError("it belongs to another agent, instance or set of options", "checkpoint");
    }
    const saved = structuredClone(checkpoint);
    for (const [link, { heard, waiting }] of saved.mailboxes.entries()) {
      this.mailboxes[link].heard = heard;
      for (const bytes of waiting) this.receive(bytes);
    }
    Object.assign(this.status, saved.status);
    Object.assign(this.poll.status, saved.poll);
    this.bench.restore(saved.bench);
    if (!this.chair) return;
    Object.assign(this.chair.status, saved.chair);
    Object.assign(this.chair.docket.status, saved.docket);
  }

  private hear(link: number, message: Message | undefined): void {
    if (!message) return;
    const { loop, trial, epoch, trialId } = this.bench;
    const { from, view } = message;
    if (loop && message.epoch === epoch) {
      loop.coupling.hear(link, view, message.values);
      loop.splitting.exchange?.hear(from, readReals(view, message.loopExchange));
    }
    if (message.trial === trialId) trial?.exchange?.hear(from, readReals(view, message.trialExchange));
    this.poll.hear(message);
  }

  /** Returns whether there was an iteration. */
  private work(): boolean {
    const { bench, wish } = this;
    const { query, own } = this.poll.status;
    const due = query && !own && this.round >= query.at;
    if (due) bench.obey(query);
    const iterated = bench.advance(this.budget);
    if (!due) return iterated;
    const reply = bench.answer(query, query.proposer === this.index);
    if (wish) reply.figures[FIGURE[wish]] = 1;
    this.poll.status.own = reply;
    return iterated;
  }

  /** At the root, the sum of one poll leads to the next. */
  private preside(): void {
    const { chair, poll, bench, round, timeUsed } = this;
    const sum = poll.sum();
    const { query } = poll.status;
    if (!chair || (query && !sum)) return;
    const moment: Moment = { round, timeUsed, loop: bench.loop, settling: bench.trial?.exchange !== undefined };
    const next = query && sum ? chair.next(query, sum, moment) : chair.open(moment);
    if (next.stop) this.conclude(next);
    else poll.pose(next);
  }

  private speak(iterated: boolean, send: Send): void {
    const { status, partners } = this;
    const { loop, trial } = this.bench;
    const active = iterated ? loop : null;
    const alike = !trial?.exchange && (!active || (active.coupling.broadcasts && !active.splitting.exchange));
    let common: Uint8Array | undefined;
    [status.sent, status.sentBefore] = [status.sentBefore, status.sent];
    for (let link = 0; link < partners.length; link++) {
      const rider = this.poll.rider(partners[link]);
      if (alike && !rider) common ??= this.compose(link, iterated, NO_RIDER);
      status.sent[link] = (!rider && common) || this.compose(link, iterated, rider ?? NO_RIDER);
      this.post(link, status.sent[link], send);
    }
  }

  private compose(link: number, iterated: boolean, rider: Rider): Uint8Array {
    const { bench } = this;
    const loop = iterated ? bench.loop : null;
    const holds = this.settings.staleness > 0 ? (this.poll.status.query?.id ?? 0) : 0;
    out.length = 0;
    writeHeader(out, {
      from: this.index,
      round: this.round,
      epoch: loop ? bench.epoch : 0,
      trial: bench.trialId,
      holds,
    });
    const values = out.openSection();
    loop?.coupling.tell(link, out);
    out.closeSection(values);
    writeReals(out, loop?.splitting.exchange?.tell(this.partners[link]));
    writeReals(out, bench.trial?.exchange?.tell(this.partners[link]));
    return seal(out, rider, this.tag);
  }

  private conclude(verdict: Query): void {
    if (this.status.verdict) return;
    this.status.verdict = verdict;
    this.status.owed = new Set(this.partners.keys());
  }

  private spreadVerdict(send: Send): boolean {
    const { verdict, owed } = this.status;
    if (!verdict || owed.size === 0) return false;
    for (const link of owed) this.post(link, this.compose(link, false, { query: verdict }), send);
    owed.clear();
    return true;
  }

  private post(link: number, bytes: Uint8Array, send: Send): void {
    this.status.messages++;
    this.status.bytes += bytes.length;
    send(this.partners[link], bytes);
  }
}
