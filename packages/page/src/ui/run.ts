import type { Progress } from "@tree-admm/core";
import type {
  Frame,
  Notice,
  Presenter,
  Reading,
  Request,
  SearchNews,
  Snapshot,
  SolveRequest,
  WorkerReply,
} from "../protocol.js";

export interface RunListener {
  read(reading: Reading): void;
  message(message: Notice): void;
  frame(frame: Frame): void;
  /** The last frame; none after an error, or a stop before the file was read. */
  end(frame?: Frame): void;
}

/** A drawing takes the page's own thread some milliseconds, so it gets this long for the user in between. */
const MILLISECONDS_BETWEEN_FRAMES = 120;

/** One solve, with a worker that searches and one that presents. */
export class SolveSession {
  private readonly searcher: Worker;
  private readonly presenter: Worker;
  private readonly replies: ((reply: WorkerReply) => void)[] = [];
  private readonly opening: Promise<void>;
  private readonly trace: Progress[] = [];
  private snapshot: Snapshot | undefined;
  private drawing = false;
  private state: "reading" | "searching" | "ending" | "ended" = "reading";

  constructor(
    script: string,
    task: SolveRequest,
    private readonly listener: RunListener,
  ) {
    [this.searcher, this.presenter] = [new Worker(script), new Worker(script)];
    this.searcher.onmessage = ({ data }: MessageEvent<SearchNews>) => void this.opening.then(() => this.hear(data));
    this.presenter.onmessage = ({ data }: MessageEvent<WorkerReply>) => this.replies[data.id](data);
    for (const worker of [this.searcher, this.presenter])
      worker.onerror = ({ message }) => this.fail(message ?? "a worker did not start");
    this.searcher.postMessage({ search: task } satisfies Request);
    this.opening = this.ask("open", task).then((reading) => {
      listener.read(reading);
      this.state = "searching";
      if (reading.messages.some(({ kind }) => kind === "error")) this.end();
    });
  }

  get busy(): boolean {
    return this.state !== "ended";
  }

  /** The promise of a closed run stays open. */
  ask<Method extends keyof Presenter>(
    method: Method,
    ...parameters: Parameters<Presenter[Method]>
  ): Promise<Awaited<ReturnType<Presenter[Method]>>> {
    return new Promise((resolve) => {
      const settle = (reply: WorkerReply): void =>
        "failure" in reply ? this.fail(reply.failure) : resolve(reply.value as never);
      this.presenter.postMessage({ id: this.replies.push(settle) - 1, method, parameters } satisfies Request);
    });
  }

  /** Ends the search at once, and keeps its best tree. */
  stop(): void {
    if (this.state === "searching") void this.finish(this.ask("showSnapshot", this.snapshot, this.trace));
    if (this.state !== "reading") return;
    this.end();
    this.close();
  }

  /** Ends the search without a word to the listener. Questions about the last frame are still answered. */
  abandon(): void {
    this.state = "ended";
    this.searcher.terminate();
  }

  close(): void {
    this.abandon();
    this.presenter.onmessage = null;
    this.presenter.terminate();
  }

  private hear(news: SearchNews): void {
    if (this.state !== "searching") return;
    if ("result" in news) void this.finish(this.ask("showResult", news.result, news.trace));
    else if ("snapshot" in news) void this.draw(news.snapshot);
    else if (news.message.kind === "error") this.fail(news.message.text);
    else this.listener.message(news.message);
  }

  /** Snapshots that come while one is being drawn only wait for their turn as the newest. */
  private async draw(snapshot: Snapshot): Promise<void> {
    this.snapshot = snapshot;
    this.trace.push(snapshot.progress);
    if (this.drawing) return;
    this.drawing = true;
    for (let drawn: Snapshot | undefined; this.state === "searching" && drawn !== this.snapshot; ) {
      drawn = this.snapshot;
      const frame = await this.ask("showSnapshot", drawn);
      if (this.state === "searching") this.listener.frame(frame);
      await new Promise((resume) => setTimeout(resume, MILLISECONDS_BETWEEN_FRAMES));
    }
    this.drawing = false;
  }

  private async finish(last: Promise<Frame>): Promise<void> {
    this.state = "ending";
    this.searcher.terminate();
    const frame = await last;
    if (this.busy) this.end(frame);
  }

  private fail(text: string): void {
    this.listener.message({ kind: "error", text });
    if (this.busy) this.end();
  }

  private end(frame?: Frame): void {
    this.abandon();
    this.listener.end(frame);
  }
}
