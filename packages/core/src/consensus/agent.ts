import type { ModelEnvironment } from "../contracts/model.js";
import { InputError } from "../errors.js";
import { type Stop, treeOfResult } from "../result/result.js";
import { AgentState, type SavedState } from "./agent-state.js";
import { ByteWriter, hashJson } from "./bytes.js";
import { type AgentCheckpoint, fromStoredForm, toStoredForm } from "./checkpoint.js";
import type { AgentPlugin, LocalIterate, LocalProblem, LocalSplitting } from "./contracts.js";
import { type Query, TOTAL } from "./control-messages.js";
import { Coordinator, type RootState, type SavedCoordinator } from "./coordinator.js";
import { Mailbox } from "./mailbox.js";
import { type Message, type Piggyback, readMessage, readReals, seal, writeHeader, writeReals } from "./message.js";
import { noisyShare } from "./noise.js";
import { cachedTopology } from "./overlay.js";
import { type AgentReport, reportOfQuery } from "./report.js";
import type { AgentSettings } from "./settings.js";
import type { Share } from "./share.js";
import { agentPluginFor } from "./split.js";
import { TreeReduce } from "./tree-reduce.js";

export type Send = (to: number, bytes: Uint8Array) => void;

/** What can be watched of an agent's iteration. */
export interface AgentIterate extends LocalIterate {
  readonly status: Readonly<Record<"iteration" | "rho" | "residual" | "primalResidual" | "disagreement", number>>;
  readonly splitting: LocalSplitting;
  /** The model's edges of the last projected tree. */
  tree(): Int32Array | null;
}

interface SavedAgent extends AgentCheckpoint, SavedCoordinator {
  readonly tag: number;
  readonly index: number;
  readonly status: Agent["status"];
  readonly mailboxes: readonly { readonly heard: number; readonly waiting: readonly Uint8Array[] }[];
  readonly reduction: TreeReduce["status"];
  readonly local: SavedState;
}

/** The tolerance of an inexact convex step. */
const STEP_TOLERANCE = 1e-7;
/** Agents take turns, so they can share the buffer in which a message is put together. */
const out = new ByteWriter();

/** One agent as a state machine with no I/O and no clock: bytes go in by `receive`, and come out of `step`. */
export class Agent {
  readonly index: number;
  /** Its model's estimate in bytes, or 0. */
  readonly memory: number;
  private readonly status = {
    round: 0,
    messages: 0,
    bytes: 0,
    dropped: 0,
    /** Each link's messages of this round and the last; in lockstep no neighbour can lack an older one. */
    sent: [] as Uint8Array[],
    sentBefore: [] as Uint8Array[],
    /** The last query, which ends the run and is flooded over all links. */
    termination: null as Query | null,
    /** The links over which the termination has yet to be sent. */
    unnotified: new Set<number>(),
  };
  private stopRequest: "outOfTime" | "interrupted" | null = null;
  private timeUsed = 0;
  private secondsLeft = Infinity;
  private readonly budget = { tolerance: STEP_TOLERANCE, remaining: () => this.secondsLeft };
  private readonly settings: AgentSettings;
  /** With the true costs, for `ownCost` alone. */
  private readonly trueProblem: () => LocalProblem;
  private readonly noise: number | undefined;
  private readonly tag: number;
  private readonly edgeCount: number;
  private readonly neighbours: readonly number[];
  private readonly mailboxes: readonly Mailbox[];
  private readonly reduction: TreeReduce;
  private readonly local: AgentState;
  private readonly coordinator: Coordinator | null;

  constructor(
    share: Share,
    settings: AgentSettings,
    plugins: readonly AgentPlugin[],
    environment: ModelEnvironment = {},
    checkpoint?: AgentCheckpoint,
  ) {
    const { graph, overlay } = cachedTopology(share);
    const localize = (own: Share) =>
      agentPluginFor(plugins, share.model).localize(own, { ...environment, graph, settings });
    const problem = localize(noisyShare(share, plugins));
    this.trueProblem = () => localize(share);
    this.noise = share.noise?.scale;
    const { links, meanLinks, parent, height } = overlay(problem.everyLink);
    const { agent: index, agents } = share;
    this.index = index;
    this.memory = problem.memory ?? 0;
    this.settings = settings;
    // Agents need not agree on these two, and the tags in checkpoints of version 1 were made without them.
    const agreed = { ...settings, polish: undefined, disclose: undefined };
    this.tag = hashJson([share.fingerprint, agreed, environment.ignoreLimits === true]);
    this.edgeCount = graph.edgeCount;
    this.neighbours = [...links[index].keys()];
    this.mailboxes = this.neighbours.map(() => new Mailbox(settings.staleness));
    const children = this.neighbours.filter((neighbour) => parent[neighbour] === index);
    this.reduction = new TreeReduce(parent[index], children, settings.staleness === 0, problem.combine?.bind(problem));
    const linkWeights = [...links[index].values()];
    this.local = new AgentState(problem, { settings, linkWeights, meanLinks, backend: environment.backend });
    this.coordinator = parent[index] < 0 ? new Coordinator({ settings, agents, height, problem }) : null;
    if (typeof settings.start === "object")
      this.coordinator?.candidates.add(treeOfResult(graph, settings.start.edges).sorted());
    if (checkpoint) this.restore(fromStoredForm<SavedAgent>(checkpoint));
  }

  get round(): number {
    return this.status.round;
  }

  /** The current restart's variables, for a trace. */
  get iterate(): AgentIterate | null {
    return this.local.loop;
  }

  /** Whether it has received the termination and passed it on. */
  get done(): boolean {
    return this.status.termination !== null && this.status.unnotified.size === 0;
  }

  /** Returns false, and counts it, for a message that is damaged, of another run, or from no neighbour. */
  receive(bytes: Uint8Array): boolean {
    const { status } = this;
    const message = readMessage(bytes, this.tag, this.edgeCount);
    const link = message ? this.neighbours.indexOf(message.from) : -1;
    if (!message || link < 0) {
      status.dropped++;
      return false;
    }
    if (message.query?.stop) this.terminate(message.query);
    else if (status.termination) status.unnotified.add(link);
    else this.mailboxes[link].put(message);
    return true;
  }

  /** Does one round, if the neighbours' messages for it have arrived. Returns whether it did anything. */
  step(send: Send): boolean {
    const { status, mailboxes } = this;
    if (status.termination) return this.floodTermination(send);
    for (const mailbox of mailboxes) if (!mailbox.allows(status.round)) return false;
    for (let link = 0; link < mailboxes.length; link++) this.apply(link, mailboxes[link].take(status.round));
    status.round++;
    const iterated = this.work();
    this.coordinate();
    if (status.termination) this.floodTermination(send);
    else this.sendRound(iterated, send);
    return true;
  }

  /** Sends again whatever a neighbour may lack. */
  resend(send: Send): void {
    const { status } = this;
    if (status.termination) for (const link of this.neighbours.keys()) status.unnotified.add(link);
    if (this.floodTermination(send)) return;
    const rounds = this.settings.staleness > 0 ? [status.sent] : [status.sentBefore, status.sent];
    for (const messages of rounds) for (const [link, bytes] of messages.entries()) this.transmit(link, bytes, send);
  }

  /** Asks all agents, through the next reduction, to end on the best tree so far. */
  requestStop(stop: Extract<Stop, "time-limit" | "interrupted"> = "interrupted"): void {
    this.stopRequest ??= stop === "time-limit" ? "outOfTime" : "interrupted";
  }

  /** Tells it the time, so that the schedule can be shortened to fit. A fixed number of iterations is left as it is. */
  setClock(seconds: number, timeLimit: number): void {
    this.secondsLeft = Math.max(0, timeLimit - seconds);
    if (this.settings.maxIterations === undefined && timeLimit > 0) this.timeUsed = seconds / timeLimit;
  }

  report(): AgentReport {
    const { round, messages, bytes, dropped, termination } = this.status;
    const waitingFor = termination ? [] : this.neighbours.filter((_, link) => !this.mailboxes[link].allows(round));
    const own = { agent: this.index, round, messages, bytes, dropped, waitingFor, rho: this.local.loop?.rho ?? null };
    const noise = this.noise !== undefined && { noise: this.noise };
    return { ...own, ...noise, ...reportOfQuery(termination ?? this.reduction.status.query) };
  }

  /**
   * Its part of the best tree's objective, without noise. That is for its owner, and is in no message or report.
   * Null without a tree, or if it was restored from a checkpoint that lacks that tree's evaluation.
   */
  ownCost(): number | null {
    const best = (this.status.termination ?? this.reduction.status.query)?.best;
    return best ? this.local.costOf(best.edges, this.trueProblem()) : null;
  }

  /** May be called between any two calls. An agent built from it goes on exactly as this one would. */
  checkpoint(): AgentCheckpoint {
    const { status } = this;
    // A clone of a view would take its whole buffer along.
    const alone = (bytes: Uint8Array): Uint8Array => new Uint8Array(bytes);
    return toStoredForm<SavedAgent>({
      formatVersion: 1,
      tag: this.tag,
      index: this.index,
      status: { ...status, sent: status.sent.map(alone), sentBefore: status.sentBefore.map(alone) },
      mailboxes: this.mailboxes.map(({ heard, waiting }) => ({
        heard,
        waiting: waiting.map(({ bytes }) => alone(bytes)),
      })),
      reduction: this.reduction.status,
      local: this.local.checkpoint(),
      ...(this.coordinator?.checkpoint() ?? { coordinator: undefined, candidates: undefined }),
    });
  }

  dispose(): void {
    this.local.dispose();
  }

  private restore(saved: SavedAgent): void {
    if (saved.tag !== this.tag || saved.index !== this.index) {
      throw new InputError("it belongs to another agent, instance or set of options", "checkpoint");
    }
    for (const [link, { heard, waiting }] of saved.mailboxes.entries()) {
      this.mailboxes[link].heard = heard;
      for (const bytes of waiting) this.receive(bytes);
    }
    Object.assign(this.status, saved.status);
    Object.assign(this.reduction.status, saved.reduction);
    this.local.restore(saved.local);
    this.coordinator?.restore(saved);
  }

  private apply(link: number, message: Message | undefined): void {
    if (!message) return;
    const { loop, evaluation, epoch, evaluationId } = this.local;
    const { from, view } = message;
    if (loop && message.epoch === epoch) {
      loop.coupling.read(link, view, message.values);
      loop.splitting.exchange?.hear(from, readReals(view, message.loopExchange));
    }
    if (message.evaluation === evaluationId)
      evaluation?.exchange?.hear(from, readReals(view, message.evaluationExchange));
    this.reduction.receive(message);
  }

  /** Returns whether there was an iteration. */
  private work(): boolean {
    const { local, stopRequest } = this;
    const { query, own } = this.reduction.status;
    const due = query && !own && this.round >= query.at;
    if (due) local.execute(query);
    const iterated = local.advance(this.budget);
    if (!due || local.evaluation?.pending?.()) return iterated;
    const reply = local.reply(query, query.proposer === this.index);
    if (stopRequest) reply.totals[TOTAL[stopRequest]] = 1;
    this.reduction.status.own = reply;
    return iterated;
  }

  /** At the root, the coordinator turns the sum of the replies into the next query. */
  private coordinate(): void {
    const { coordinator, reduction, local, round, timeUsed } = this;
    const sum = reduction.sum(local.loop?.splitting.repair?.coarse);
    const { query } = reduction.status;
    if (!coordinator || (query && !sum)) return;
    const root: RootState = {
      round,
      timeUsed,
      secondsLeft: this.secondsLeft,
      loop: local.loop,
      iterative: local.evaluation?.exchange !== undefined && !local.evaluation.pending,
    };
    const next = coordinator.next(query, sum, root);
    if (next.stop) this.terminate(next);
    else reduction.start(next);
  }

  private sendRound(iterated: boolean, send: Send): void {
    const { status, neighbours } = this;
    const { loop, evaluation } = this.local;
    const active = iterated ? loop : null;
    // Links that get the same bytes share one message.
    const alike = !evaluation?.exchange && (!active || (active.coupling.broadcasts && !active.splitting.exchange));
    let common: Uint8Array | undefined;
    [status.sent, status.sentBefore] = [status.sentBefore, status.sent];
    for (let link = 0; link < neighbours.length; link++) {
      const piggyback = this.reduction.piggyback(neighbours[link]);
      if (alike && !piggyback) common ??= this.compose(link, iterated, {});
      status.sent[link] = (!piggyback && common) || this.compose(link, iterated, piggyback ?? {});
      this.transmit(link, status.sent[link], send);
    }
  }

  private compose(link: number, iterated: boolean, piggyback: Piggyback): Uint8Array {
    const { local } = this;
    const loop = iterated ? local.loop : null;
    const acknowledges = this.settings.staleness > 0 ? (this.reduction.status.query?.id ?? 0) : 0;
    out.length = 0;
    writeHeader(out, {
      from: this.index,
      round: this.round,
      epoch: loop ? local.epoch : 0,
      evaluation: local.evaluationId,
      acknowledges,
    });
    const values = out.openSection();
    loop?.coupling.write(link, out);
    out.closeSection(values);
    writeReals(out, loop?.splitting.exchange?.tell(this.neighbours[link]));
    writeReals(out, local.evaluation?.exchange?.tell(this.neighbours[link]));
    return seal(out, piggyback, this.tag);
  }

  private terminate(termination: Query): void {
    if (this.status.termination) return;
    this.status.termination = termination;
    this.status.unnotified = new Set(this.neighbours.keys());
  }

  private floodTermination(send: Send): boolean {
    const { termination, unnotified } = this.status;
    if (!termination || unnotified.size === 0) return false;
    for (const link of unnotified) this.transmit(link, this.compose(link, false, { query: termination }), send);
    unnotified.clear();
    return true;
  }

  private transmit(link: number, bytes: Uint8Array, send: Send): void {
    this.status.messages++;
    this.status.bytes += bytes.length;
    send(this.neighbours[link], bytes);
  }
}
