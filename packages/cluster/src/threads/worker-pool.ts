import {
  isMainThread,
  MessageChannel,
  type MessagePort,
  receiveMessageOnPort,
  Worker,
  workerData,
} from "node:worker_threads";
import { InputError } from "@tree-admm/core";
import { Condition } from "../condition.js";

const MOST_THREADS = 256;

export interface ThreadOptions {
  /** How many threads work, the calling one included. */
  readonly threads: number;
  /** The module that the other threads run. */
  readonly worker: URL | string;
  /** Plain data for the function that this module gives to `serveRestarts` or `serveAgents`. */
  readonly job?: unknown;
}

export function checkThreadCount(threads: number): void {
  if (Number.isInteger(threads) && threads >= 1 && threads <= MOST_THREADS) return;
  throw new InputError(`must be a whole number from 1 to ${MOST_THREADS}, not ${threads}`, "threads");
}

/** One thread's ends of its channels, by the other thread's number; null in its own place. */
type PeerPorts = (MessagePort | null)[];

/** A channel between every two of `count` threads. */
export function connectAll(count: number): PeerPorts[] {
  const ports: PeerPorts[] = Array.from({ length: count }, () => Array(count).fill(null));
  for (let a = 0; a < count; a++) {
    for (let b = 0; b < a; b++) ({ port1: ports[a][b], port2: ports[b][a] } = new MessageChannel());
  }
  return ports;
}

/** One thread's view of a pool of threads with a channel between every two. */
export class WorkerPool<Message> {
  readonly self: number;
  readonly others: readonly number[];
  /** The messages from each thread, oldest first, until their reader takes them out. */
  readonly inboxes: readonly Message[][];
  private readonly ports: PeerPorts;
  private readonly changed = new Condition();
  private workers: Worker[] = [];
  private failure: Error | null = null;

  constructor(ports: PeerPorts) {
    this.ports = ports;
    this.self = ports.indexOf(null);
    this.others = [...ports.keys()].filter((thread) => thread !== this.self);
    this.inboxes = ports.map(() => []);
    for (const thread of this.others) {
      ports[thread]?.on("message", (message: Message) => {
        this.inboxes[thread].push(message);
        this.changed.notifyAll();
      });
    }
  }

  /** Starts the other threads, each with its task. The caller is thread 0. */
  static start<Message>(
    threads: number,
    worker: URL | string,
    taskOf: (thread: number) => unknown,
  ): WorkerPool<Message> {
    const ports = connectAll(threads);
    const pool = new WorkerPool<Message>(ports[0]);
    pool.workers = pool.others.map((thread) => {
      const data = { ports: ports[thread], task: taskOf(thread) };
      const transferList = data.ports.filter((port) => port !== null);
      // A thread stays until the pool is closed, so any exit is a failure.
      return new Worker(worker, { workerData: data, transferList, execArgv: inheritedFlags() })
        .on("error", (error: Error) => pool.fail(error))
        .on("exit", (code) => pool.fail(new Error(`thread ${thread} ended early, with code ${code}`)));
    });
    return pool;
  }

  /** In a thread that `start` made. */
  static join<Message, Task>(): { pool: WorkerPool<Message>; task: Task } {
    if (isMainThread || !workerData?.ports) throw new Error("this module must be given as the option `worker`");
    return { pool: new WorkerPool<Message>(workerData.ports), task: workerData.task };
  }

  post(thread: number, message: Message): void {
    this.ports[thread]?.postMessage(message);
  }

  broadcast(message: Message): void {
    for (const thread of this.others) this.post(thread, message);
  }

  /** Fills the inboxes with what has arrived, without a pause. Throws what another thread threw. */
  poll(): void {
    if (this.failure) throw this.failure;
    for (const thread of this.others) {
      const port = this.ports[thread] as MessagePort;
      for (let next = receiveMessageOnPort(port); next; next = receiveMessageOnPort(port)) {
        this.inboxes[thread].push(next.message);
      }
    }
  }

  /** Sleeps until a message comes, the time is up or the signal aborts. */
  async wait(seconds?: number, signal?: AbortSignal): Promise<void> {
    if (!this.failure) await this.changed.wait(seconds, signal);
    this.poll();
  }

  async close(): Promise<void> {
    for (const port of this.ports) port?.close();
    this.changed.notifyAll();
    await Promise.all(this.workers.map((worker) => worker.terminate()));
  }

  private fail(error: Error): void {
    this.failure ??= error;
    this.changed.notifyAll();
  }
}

/** A worker that inherits `--input-type` refuses to load a file. Undefined inherits all. */
export function inheritedFlags(): string[] | undefined {
  return process.execArgv.some((flag) => flag.startsWith("--input-type")) ? [] : undefined;
}
