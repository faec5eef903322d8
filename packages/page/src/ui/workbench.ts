import type { ModelFlag } from "@tree-admm/core";
import { amount, printable, shellCommand } from "@tree-admm/report/parts";
import type { JobName } from "../problem/jobs.js";
import { commandOf, fileOf, READER_FLAGS, type Setup, type Texts, type UserFile } from "../problem/setup.js";
import type { Answer, Choice, Frame, Notice, Reading, Work } from "../protocol.js";
import { button, download, find } from "./dom.js";
import type { Form } from "./form/form.js";
import { Sidebar } from "./form/sidebar.js";
import type { Samples } from "./samples.js";
import type { Picked } from "./stage/picking.js";
import { Stage } from "./stage/stage.js";
import { WhatIf, type WhatIfHost } from "./stage/what-if.js";
import type { PresenterClient } from "./work/client.js";
import { SolveSession } from "./work/session.js";

const UNREAD: Reading = { messages: [], outlines: new Map() };
const ARCS = "the file's edges are arcs, which lead one way only; --undirected takes them both ways";

/** Where this differs the files mean something else, so the last plan is no guide. */
const meaningOf = (setup: Setup): string =>
  JSON.stringify([fileOf(setup, "main")?.id, setup.texts.model, READER_FLAGS.map(({ name }) => setup.texts[name])]);

function verdict({ answer: [first], result }: Frame): string {
  if (first) return `${first.title}: ${amount(first.value)} ${first.unit ?? ""}`;
  return result.status === "infeasible" ? "No plan can meet these limits" : "No plan within the limits";
}

/** Shows one problem, and solves it again whenever it changes. */
export class Workbench implements Form, WhatIfHost {
  reading = UNREAD;
  flags: readonly ModelFlag[] = [];
  /** With its result, once it has one. */
  work: Work = { setup: { job: "network", files: [], texts: {} } };
  private history: Work[] = [];
  private before: Answer | undefined;
  private session: SolveSession | undefined;
  private messages: Notice[] = [];
  private readonly sidebar: Sidebar;
  private readonly whatIf: WhatIf;
  private readonly stage: Stage;

  /** `onWork` hears of each change that the user makes, and of each result. */
  constructor(
    private readonly client: PresenterClient,
    samples: Samples,
    private readonly onWork: (isChange: boolean) => void,
  ) {
    this.sidebar = new Sidebar(this, samples);
    this.whatIf = new WhatIf(this, client);
    this.stage = new Stage(this.whatIf.panel, (picked) => this.select(picked));
    find("#run").onclick = () => (this.session?.busy ? this.session.stop() : this.solve({ setup: this.setup }));
    find("#undo").onclick = () => {
      const earlier = this.history.pop();
      if (earlier) this.solve(earlier);
      this.onWork(true);
    };
  }

  get setup(): Setup {
    return this.work.setup;
  }

  /** Begins another problem, or none. */
  open(work?: Work): void {
    this.session?.abandon();
    [this.history, this.before, this.reading, this.messages] = [[], undefined, UNREAD, []];
    this.sidebar.reset();
    this.stage.clear();
    find("#activity").textContent = "";
    if (work) this.solve(work);
  }

  /** A step that Undo takes back. */
  step(work: Work): void {
    this.history.push(this.work);
    // A saved result that came before its problem waits until that can be read.
    this.solve(this.work.isLoose && !work.result ? { ...this.work, setup: work.setup } : work);
    this.onWork(true);
  }

  change(texts: Texts, files: readonly UserFile[] = this.setup.files): void {
    this.step({ setup: { ...this.setup, files, texts: { ...this.setup.texts, ...texts } } });
  }

  async changeJob(job: JobName): Promise<void> {
    this.step({ setup: await this.client.ask("changeJob", this.setup, job) });
  }

  suggest(type: "node" | "edge", typed: string): Promise<readonly Choice[]> {
    return this.client.ask("suggest", type, typed);
  }

  select(picked: Picked | undefined): void {
    this.stage.mark(picked);
    void this.whatIf.show(picked);
  }

  private solve(work: Work): void {
    if (meaningOf(work.setup) !== meaningOf(this.setup)) {
      this.before = undefined;
      this.stage.clear();
    }
    this.work = work;
    this.session?.abandon();
    this.session = new SolveSession(this.client, work, this.before, {
      read: (reading) => this.showReading(reading),
      message: (message) => this.addMessage(message),
      frame: (frame) => this.showFrame(frame),
      end: (frame, isSolved) => this.conclude(frame, isSolved),
    });
    this.refresh();
    this.showActivity("Reading…");
    find("#results").classList.add("outdated");
    for (const stale of Array.from(find("#downloads").children)) stale.setAttribute("disabled", "");
    find("#command").textContent = printable(shellCommand(commandOf(work.setup)));
  }

  private refresh(): void {
    this.flags = this.sidebar.refresh(this.messages).offered;
    this.select(undefined);
  }

  private showReading(reading: Reading): void {
    [this.reading, this.messages] = [reading, [...reading.messages]];
    if (this.work.isLoose && !this.hasError) this.work = { setup: this.setup };
    document.body.classList.toggle("unread", reading.model === undefined);
    this.refresh();
    this.showActivity("Searching…");
  }

  private get hasError(): boolean {
    return this.messages.some(({ kind }) => kind === "error");
  }

  private addMessage(message: Notice): void {
    if (!this.messages.some(({ text }) => text === message.text)) this.messages.push(message);
    this.sidebar.refresh(this.messages);
  }

  private showFrame(frame: Frame): void {
    this.stage.show(frame);
    find("#results").classList.remove("outdated");
    // A change in mid-search goes on from what the user sees.
    if (frame.result.objective !== null) this.before = { result: frame.result, answer: frame.answer };
  }

  private conclude(frame: Frame | undefined, isSolved: boolean): void {
    if (frame) this.showFrame(frame);
    else this.stage.clear();
    find("#take").hidden = !isSolved;
    if (frame && isSolved) {
      if (frame.result.status === "infeasible" && frame.directed) this.addMessage({ kind: "warning", text: ARCS });
      find("#downloads").replaceChildren(...frame.downloads.map((title) => button(title, () => this.download(title))));
      this.work = { setup: this.setup, result: frame.result };
      this.onWork(false);
    }
    this.showActivity(frame && isSolved ? verdict(frame) : this.hasError ? "Not solved yet" : "Stopped");
  }

  private async download(title: string): Promise<void> {
    try {
      const { name, content } = await this.client.ask("download", title);
      download(name, content);
    } catch (error) {
      this.addMessage({ kind: "error", text: `${title}: ${(error as Error).message}` });
    }
  }

  private showActivity(text: string): void {
    const { busy = false } = this.session ?? {};
    find("#activity").textContent = printable(text);
    find("#activity").classList.toggle("busy", busy);
    find("#run").textContent = busy ? "Stop" : "Solve again";
    find<HTMLButtonElement>("#undo").disabled = this.history.length === 0;
  }
}
