import type { Flag } from "@tree-admm/core";
import type { JobName } from "../../problem/jobs.js";
import type { Setup, Texts, UserFile } from "../../problem/setup.js";
import type { Choice, Reading } from "../../protocol.js";

/** What the controls read and write. */
export interface Form {
  readonly setup: Setup;
  /** The last one, which may be of the setup before. */
  readonly reading: Reading;
  /** Solves again with these texts in place of the present ones, and perhaps with other files. */
  change(texts: Texts, files?: readonly UserFile[]): void;
  changeJob(job: JobName): void;
  suggest(type: "node" | "edge", typed: string): Promise<readonly Choice[]>;
}

export interface Control {
  readonly flag: Flag;
  readonly element: HTMLElement;
  readonly input: HTMLElement;
  /** Where its error stands. */
  readonly problem: HTMLElement;
  /** The form that matches its file's columns, if it takes a file. */
  readonly columns?: HTMLDetailsElement;
  /** Shows the form's value. */
  refresh(): void;
}
