import type { Presenter, Request, WorkerReply } from "../../protocol.js";

type Reply<Method extends keyof Presenter> = Promise<Awaited<ReturnType<Presenter[Method]>>>;

/** The page's side of the presenting worker. */
export class PresenterClient {
  private worker: Worker | undefined;
  private readonly waiting = new Map<number, (reply: WorkerReply) => void>();
  private asked = 0;

  constructor(readonly script: string) {}

  /** Rejects with an `Error` whose message is meant for the user. */
  ask<Method extends keyof Presenter>(method: Method, ...parameters: Parameters<Presenter[Method]>): Reply<Method> {
    return this.askWith([], method, ...parameters);
  }

  askWith<Method extends keyof Presenter>(
    ports: MessagePort[],
    method: Method,
    ...parameters: Parameters<Presenter[Method]>
  ): Reply<Method> {
    this.worker ??= this.start();
    const id = this.asked++;
    this.worker.postMessage({ id, method, parameters } satisfies Request, ports);
    return new Promise((resolve, reject) =>
      this.waiting.set(id, (reply) =>
        "failure" in reply ? reject(new Error(reply.failure)) : resolve(reply.value as never),
      ),
    );
  }

  /** Ends whatever it is doing, and forgets what it has read. The promises of open requests stay open. */
  abort(): void {
    this.worker?.terminate();
    this.worker = undefined;
    this.waiting.clear();
  }

  private start(): Worker {
    const worker = new Worker(this.script);
    worker.onmessage = ({ data }: MessageEvent<WorkerReply>) => {
      this.waiting.get(data.id)?.(data);
      this.waiting.delete(data.id);
    };
    worker.onerror = ({ message = "a worker did not start" }) => {
      for (const [id, settle] of this.waiting) settle({ id, failure: message });
      this.abort();
    };
    return worker;
  }
}
