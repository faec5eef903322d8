import type { ModelFlag, Result } from "@tree-admm/core";
import { readFlags } from "@tree-admm/formats/flags";
import { builtInModels } from "@tree-admm/models/catalog";
import { figure, printable, shellCommand } from "@tree-admm/report/parts";
import { commandOf } from "../command.js";
import type { Answer, Frame, Notice, Reading, Setup, UserFile } from "../protocol.js";
import type { Form } from "./controls.js";
import { button, find, save } from "./dom.js";
import type { Picked } from "./picking.js";
import { SolveSession } from "./run.js";
import { offeredFlags, Sidebar } from "./sidebar.js";
import { Stage } from "./stage.js";
import { WhatIf, type WhatIfHost } from "./what-if.js";

/** After a change to one of these the file means something else, so the last tree is no guide. */
const REREADING = ["model", ...readFlags.map(({ name }) => name)];
const MODEL_FLAG_NAMES = builtInModels.flatMap(({ flags = [] }) => flags.map(({ name }) => name));
const ARCS = "the file's edges are arcs, which lead one way only; --undirected takes them both ways";

function verdict({ status, objective }: Result): string {
  if (objective !== null)
    return `${status === "optimal" ? "The best possible tree" : "A tree within all limits"}, at ${figure(objective, 7)}.`;
  return status === "infeasible" ? "No tree can meet these limits." : "No tree within the limits was found.";
}

/** Holds what the user has said, and solves again whenever that changes. */
export class App implements Form, WhatIfHost {
  own: Reading["own"] = {};
  flags: readonly ModelFlag[] = [];
  private setup: Setup | undefined;
  private history: Setup[] = [];
  private before: Answer | undefined;
  private run: SolveSession | undefined;
  /** The run whose frame is on the stage. After an error that is an earlier one, in which the user can still pick. */
  private shown: SolveSession | undefined;
  private messages: Notice[] = [];
  private readonly sidebar = new Sidebar(this);
  private readonly whatIf = new WhatIf(this);
  private readonly stage = new Stage(this.whatIf.panel, (picked) => this.select(picked));

  constructor(private readonly workerScript: string) {
    find("#run").onclick = () => (this.run?.busy ? this.run.stop() : this.setup && this.solve(this.setup));
    find("#undo").onclick = () => {
      const earlier = this.history.pop();
      if (earlier) this.solve(earlier);
    };
  }

  get texts(): Setup["texts"] {
    return this.setup?.texts ?? {};
  }

  open(file: UserFile): void {
    for (const selector of ["#reading", "#problem", "#effort", "#bar"]) find(selector).hidden = false;
    find("#welcome").hidden = true;
    find("#file-name").textContent = printable(file.name);
    [this.history, this.own] = [[], {}];
    this.sidebar.showMessages([]);
    this.solve({ file, texts: {}, tables: {} });
  }

  set(name: string, value: Setup["texts"][string], table?: UserFile): void {
    // Another model refuses the flags that are not its own.
    const kept =
      name === "model" && offeredFlags(value === true ? undefined : value?.[0], true).map((flag) => flag.name);
    const stray = kept ? MODEL_FLAG_NAMES.filter((flag) => !kept.includes(flag)) : [];
    this.change({ ...Object.fromEntries(stray.map((flag) => [flag, undefined])), [name]: value }, { [name]: table });
  }

  change(texts: Setup["texts"], tables: Setup["tables"] = {}): void {
    const { setup } = this;
    if (!setup) return;
    this.history.push(setup);
    this.solve({ file: setup.file, texts: { ...setup.texts, ...texts }, tables: { ...setup.tables, ...tables } });
  }

  select(picked: Picked | undefined): void {
    this.stage.mark(picked);
    void this.whatIf.show(picked, this.shown);
  }

  /** Reports what went wrong outside a solve. */
  complain(text: string): void {
    this.sidebar.showMessages([{ kind: "error", text }]);
  }

  private solve(setup: Setup): void {
    if (setup.file !== this.setup?.file || REREADING.some((name) => setup.texts[name] !== this.texts[name])) {
      this.before = undefined;
      this.stage.clear();
    }
    this.setup = setup;
    if (this.run === this.shown) this.run?.abandon();
    else this.run?.close();
    this.run = new SolveSession(
      this.workerScript,
      { setup, before: this.before },
      {
        read: (reading) => this.showReading(reading),
        message: (message) => this.addMessage(message),
        frame: (frame) => this.showFrame(frame),
        end: (frame) => this.conclude(frame),
      },
    );
    this.sidebar.refresh();
    this.select(undefined);
    this.showActivity("Reading…");
    find("#stage").classList.add("outdated");
    find("#downloads").replaceChildren();
    find("#command").textContent = printable(shellCommand(commandOf(setup)));
  }

  private showReading({ model, own, messages }: Reading): void {
    this.own = own;
    this.flags = offeredFlags(model, this.texts.model !== undefined);
    this.messages = [...messages];
    this.sidebar.showLimits(this.flags);
    this.sidebar.showMessages(this.messages);
    this.select(undefined);
    this.showActivity("Searching…");
  }

  private addMessage(message: Notice): void {
    if (!this.messages.some(({ text }) => text === message.text)) this.messages.push(message);
    this.sidebar.showMessages(this.messages);
  }

  private showFrame(frame: Frame): void {
    if (this.shown !== this.run) this.shown?.close();
    this.shown = this.run;
    this.stage.show(frame);
    find("#stage").classList.remove("outdated");
    // A change in mid-search goes on from what the user sees.
    if (frame.result.objective !== null) this.before = { result: frame.result, figures: frame.figures };
  }

  private conclude(frame?: Frame): void {
    const { run } = this;
    if (!frame || !run) {
      const failed = this.messages.some(({ kind }) => kind === "error");
      this.showActivity(failed ? "Not solved: see the error beside the file." : "Stopped.");
      return;
    }
    this.showFrame(frame);
    this.showActivity(verdict(frame.result));
    if (frame.result.status === "infeasible" && frame.directed) this.addMessage({ kind: "warning", text: ARCS });
    const download = async (title: string): Promise<void> => {
      const { name, content } = await run.ask("download", title);
      save(name, content);
    };
    find("#downloads").replaceChildren(...frame.downloads.map((title) => button(title, () => download(title))));
  }

  private showActivity(text: string): void {
    find("#activity").textContent = text;
    find("#run").textContent = this.run?.busy ? "Stop" : "Solve again";
    find<HTMLButtonElement>("#undo").disabled = this.history.length === 0;
  }
}
