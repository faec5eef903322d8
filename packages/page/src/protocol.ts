// What passes between the page and its workers. All of it is plain data.
import type { Instance, Progress, Result, ResultEdge } from "@tree-admm/core";
import type { SourceOutline } from "@tree-admm/formats";
import type { ReportParts } from "@tree-admm/report/parts";
import type { Catalogue } from "./problem/catalogue.js";
import type { JobName } from "./problem/jobs.js";
import type { Setup, UserFile } from "./problem/setup.js";

/** A problem, perhaps with a result that is to be checked and shown in place of a search. */
export interface Work {
  readonly setup: Setup;
  readonly result?: Result;
  /** The result may be for other limits, so its bound does not count. */
  readonly isLoose?: boolean;
}

/** What can become of the files that the user has brought. */
export interface Intake {
  /** On their own. */
  readonly fresh: Work;
  /** Together with the present problem; missing for a saved plan. */
  readonly added?: Work;
  /** Whether each has a place in the present problem. */
  readonly fits: boolean;
}

export interface Answer extends Pick<ReportParts, "answer"> {
  readonly result: Result;
}

export interface Notice {
  readonly kind: "warning" | "error";
  readonly text: string;
  /** The flag that it is about. */
  readonly flag?: string;
}

/** A node or an edge. `text` is the value that a flag takes for it. */
export interface Choice {
  readonly text: string;
  readonly label: string;
  readonly row?: number;
}

/** How reading went. */
export interface Reading {
  readonly messages: readonly Notice[];
  /** By the file's name. */
  readonly outlines: ReadonlyMap<string, SourceOutline>;
  /** The model that the file holds or the user chose; missing if the file could not be read. */
  readonly model?: string;
  /** What the file itself says for the models' flags, by name. */
  readonly own?: Readonly<Record<string, readonly string[] | undefined>>;
  /** By the flag's name: those of its values that name a node or an edge. */
  readonly named?: Readonly<Record<string, readonly Choice[] | undefined>>;
  /** By the kinds of a `Wording`. */
  readonly units?: Readonly<Record<string, string | undefined>>;
  /** Missing if the table cannot be edited. */
  readonly catalogue?: Catalogue;
}

/** What the searching worker gets, so that it reads no file. */
export interface SearchTask {
  readonly instance: Instance;
  readonly environment: Readonly<Record<string, unknown>>;
  readonly options: Readonly<Record<string, unknown>>;
  /** The flag that set each key of the instance. */
  readonly origins: ReadonlyMap<string, string>;
  readonly start: readonly ResultEdge[];
}

/** Where a search stands. */
export interface Snapshot {
  readonly progress: Progress;
  readonly tree: Int32Array | null;
}

export type SearchNews =
  | { readonly snapshot: Snapshot }
  | { readonly message: Notice }
  | { readonly result: Result; readonly trace: readonly Progress[] };

export interface Change {
  readonly headline: string;
  readonly lines: readonly string[];
}

export interface Frame extends ReportParts, Answer {
  readonly change?: Change;
  readonly directed: boolean;
  /** The titles of the files that can be downloaded. */
  readonly downloads: readonly string[];
}

export interface OutputFile {
  readonly name: string;
  readonly content: string | Uint8Array;
}

/** What the presenting worker answers. It lasts as long as the page, and keeps what it has read. */
export interface Presenter {
  receive(files: readonly UserFile[], present?: Setup, job?: JobName): Promise<Intake>;
  changeJob(setup: Setup, job: JobName): Promise<Setup>;
  /** `before` is the last plan, to start from and to compare with. `search` gets the task if there is one. */
  open(setup: Setup, before: Answer | undefined, search?: (task: SearchTask) => void): Promise<Reading>;
  /** After an error: the network without a plan, so that the user can still click on it. */
  showNetwork(): Frame | undefined;
  /** The search so far. With `trace` it was stopped here. */
  showSnapshot(snapshot: Snapshot | undefined, trace?: readonly Progress[]): Frame;
  showResult(result: Result, trace: readonly Progress[]): Frame;
  showSaved(result: Result, isLoose?: boolean): { readonly frame?: Frame; readonly messages: readonly Notice[] };
  edge(row: number): Choice | undefined;
  /** With its edges, those of the tree first. */
  node(node: number): (Choice & { readonly edges: readonly Choice[] }) | undefined;
  suggest(type: "node" | "edge", typed: string): readonly Choice[];
  download(title: string): Promise<OutputFile>;
  save(setup: Setup): OutputFile;
}

/** Either comes with one end of the channel by which the presenter hands the task to the searcher. */
export type Request =
  "search" | { readonly id: number; readonly method: keyof Presenter; readonly parameters: readonly unknown[] };

export type WorkerReply = { readonly id: number } & ({ readonly value: unknown } | { readonly failure: string });
