import type { Progress } from "@tree-admm/core";
import type { Answer, Frame, Notice, Reading, Request, SearchNews, Snapshot, Work } from "../../protocol.js";
import type { PresenterClient } from "./client.js";

export interface SessionListener {
  read(reading: Reading): void;
  message(message: Notice): void;
  frame(frame: Frame): void;
  /** The last frame. After an error it shows the network alone, or is missing. */
  end(frame: Frame | undefined, isSolved: boolean): void;
}

/** A drawing takes the page's own thread some milliseconds, so it gets this long for the user in between. */
const MILLISECONDS_BETWEEN_FRAMES = 120;

/** One solve, with a searching worker of its own, which can be ended at any moment. */
export class SolveSession {
  private searcher: Worker | undefined;
  private readonly trace: Progress[] = [];
  private snapshot: Snapshot | undefined;
  private drawing = false;
  private state: "reading" | "searching" | "ending" | "ended" = "reading";

  constructor(
    private readonly client: PresenterClient,
    work: Work,
    before: Answer | undefined,
    private readonly listener: SessionListener,
  ) {
    const channel = work.result ? undefined : new MessageChannel();
    const opening = client
      .askWith(channel ? [channel.port1] : [], "open", work.setup, before)
      .then((reading) => this.begin(reading, work));
    this.guard(opening);
    if (!channel) return;
    this.searcher = new Worker(client.script);
    this.searcher.onmessage = ({ data }: MessageEvent<SearchNews>) => this.guard(opening.then(() => this.hear(data)));
    this.searcher.onerror = ({ message = "a worker did not start" }) => this.fail({ kind: "error", text: message });
    this.searcher.postMessage("search" satisfies Request, [channel.port2]);
  }

  get busy(): boolean {
    return this.state !== "ended";
  }

  /** Ends the search at once, and keeps its best tree. */
  stop(): void {
    if (this.state === "searching")
      this.guard(this.finish(this.client.ask("showSnapshot", this.snapshot, this.trace), true));
    if (this.state !== "reading") return;
    this.client.abort();
    this.end(undefined, false);
  }

  /** Ends the search without a word to the listener. */
  abandon(): void {
    this.state = "ended";
    this.searcher?.terminate();
  }

  private async begin(reading: Reading, { result, isLoose }: Work): Promise<void> {
    if (!this.busy) return;
    this.state = "searching";
    this.listener.read(reading);
    if (reading.messages.some(({ kind }) => kind === "error"))
      return this.finish(this.client.ask("showNetwork"), false);
    if (!result) return;
    this.state = "ending";
    const { frame, messages } = await this.client.ask("showSaved", result, isLoose);
    if (!this.busy) return;
    for (const message of messages) this.listener.message(message);
    return frame ? this.end(frame, true) : this.finish(this.client.ask("showNetwork"), false);
  }

  private async hear(news: SearchNews): Promise<void> {
    if (this.state !== "searching") return;
    if ("result" in news) await this.finish(this.client.ask("showResult", news.result, news.trace), true);
    else if ("snapshot" in news) await this.draw(news.snapshot);
    else if (news.message.kind === "error") this.fail(news.message);
    else this.listener.message(news.message);
  }

  /** Snapshots that come while one is being drawn only wait for their turn as the newest. */
  private async draw(snapshot: Snapshot): Promise<void> {
    this.snapshot = snapshot;
    this.trace.push(snapshot.progress);
    // The last plan stays in sight until there is a tree to replace it.
    if (this.drawing || !snapshot.tree) return;
    this.drawing = true;
    for (let drawn: Snapshot | undefined; this.state === "searching" && drawn !== this.snapshot; ) {
      drawn = this.snapshot;
      const frame = await this.client.ask("showSnapshot", drawn);
      if (this.state === "searching") this.listener.frame(frame);
      await new Promise((resume) => setTimeout(resume, MILLISECONDS_BETWEEN_FRAMES));
    }
    this.drawing = false;
  }

  private async finish(last: Promise<Frame | undefined>, isSolved: boolean): Promise<void> {
    this.state = "ending";
    this.searcher?.terminate();
    const frame = await last;
    if (this.busy) this.end(frame, isSolved);
  }

  private guard(step: Promise<void>): void {
    step.catch((error: Error) => this.fail({ kind: "error", text: error.message }));
  }

  private fail(message: Notice): void {
    if (!this.busy) return;
    this.listener.message(message);
    this.end(undefined, false);
  }

  private end(frame: Frame | undefined, isSolved: boolean): void {
    this.abandon();
    this.listener.end(frame, isSolved);
  }
}
