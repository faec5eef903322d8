import { printable } from "@tree-admm/report/parts";
import type { JobName } from "../problem/jobs.js";
import { textOf, type UserFile } from "../problem/setup.js";
import type { Intake, Work } from "../protocol.js";
import { ask, download, find } from "./dom.js";
import type { Samples } from "./samples.js";
import { showEarlierWork } from "./welcome.js";
import { Autosave, type KeptWork } from "./work/autosave.js";
import type { PresenterClient } from "./work/client.js";
import { Workbench } from "./workbench.js";

/** Opens, saves and keeps the user's work, and asks before any of it would be lost. */
export class App {
  /** An `example` is untouched. What is `unchanged` is as it was opened or saved. */
  private state: "empty" | "example" | "unchanged" | "changed" = "empty";
  private readonly autosave = new Autosave();
  private readonly bench: Workbench;

  constructor(
    private readonly client: PresenterClient,
    samples: Samples,
  ) {
    this.bench = new Workbench(client, samples, (isChange) => {
      if (isChange) this.state = "changed";
      this.keep();
    });
    find("#save").onclick = () => this.attempt(() => this.save());
    find("#new").onclick = () => this.attempt(() => this.replace(undefined));
    addEventListener(
      "beforeunload",
      (event) => this.state === "changed" && !this.autosave.isKept && event.preventDefault(),
    );
  }

  async start(): Promise<void> {
    const own = await this.autosave.ofThisTab();
    if (own && this.state === "empty") this.resume(own);
    else await showEarlierWork(this, this.autosave);
  }

  resume({ id, work, hasChanges }: KeptWork): void {
    this.show(work, hasChanges ? "changed" : "unchanged");
    this.keep(id);
  }

  openExample(files: readonly UserFile[], job: JobName): Promise<void> {
    return this.attempt(async () =>
      this.show((await this.client.ask("receive", files, undefined, job)).fresh, "example"),
    );
  }

  /** `job` is the one that the user chose, if any. */
  bring(files: Promise<readonly UserFile[]>, job?: JobName): Promise<void> {
    return this.attempt(async () => {
      const present = this.state === "empty" ? undefined : this.bench.setup;
      await this.take(await this.client.ask("receive", await files, present, job));
    });
  }

  private async take({ fresh, added, fits }: Intake): Promise<void> {
    const name = textOf(fresh.setup.texts, "main");
    if (!added || (this.state === "example" && name !== undefined)) return this.replace(fresh);
    if (fits) return this.bench.step(added);
    const question = `What is ${name ?? "this file"} for?`;
    const explanation =
      "It has no obvious place in the plan that is open. If you add it, choose its role under Your files.";
    const answer = await ask(question, explanation, ["Start a new plan", "Add it to this plan"]);
    if (answer === 0) await this.replace(fresh);
    if (answer === 1) this.bench.step(added);
  }

  private async replace(work: Work | undefined): Promise<void> {
    if (this.state === "changed") {
      const answer = await ask("Save this plan first?", "It has changes that are in no file yet.", [
        "Save",
        "Do not save",
      ]);
      if (answer < 0) return;
      if (answer === 0) await this.save();
    }
    this.show(work, work ? "unchanged" : "empty");
    if (work) return this.keep();
    await this.autosave.forget();
    await showEarlierWork(this, this.autosave);
  }

  private show(work: Work | undefined, state: App["state"]): void {
    this.state = state;
    find("#welcome").hidden = work !== undefined;
    for (const selector of ["#setup", "#results", "#commands"]) find(selector).hidden = !work;
    find("#take").hidden = true;
    this.bench.open(work);
    scrollTo(0, 0);
  }

  private async save(): Promise<void> {
    const { setup } = this.bench;
    const { name, content } = await this.client.ask("save", setup);
    download(name, content);
    if (this.state === "changed" && setup === this.bench.setup) this.state = "unchanged";
    this.keep();
  }

  private keep(replaced?: string): void {
    if (this.state !== "example") void this.autosave.keep(this.bench.work, this.state === "changed", replaced);
  }

  /** What goes wrong here leaves the open plan as it is. */
  private async attempt(work: () => Promise<void>): Promise<void> {
    const complaint = find("#complaint");
    complaint.hidden = true;
    document.body.classList.add("waiting");
    try {
      await work();
    } catch (error) {
      Object.assign(complaint, { hidden: false, textContent: printable((error as Error).message) });
      scrollTo(0, 0);
    }
    document.body.classList.remove("waiting");
  }
}
