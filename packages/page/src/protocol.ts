// What passes between the page and its workers. All of it is plain data.
import type { Flag, Progress, Result, View } from "@tree-admm/core";
import type { ReportParts } from "@tree-admm/report/parts";

export interface UserFile {
  readonly name: string;
  readonly bytes: Uint8Array;
}

/** All that the user has said: the page's counterpart of a command line. */
export interface Setup {
  readonly file: UserFile;
  /** By the flag's name: its values as typed, or true for a switch. A flag that takes a file has the file's name. */
  readonly texts: Readonly<Record<string, readonly string[] | true | undefined>>;
  /** By the flag's name. */
  readonly tables: Readonly<Record<string, UserFile | undefined>>;
}

export interface Answer extends Pick<View, "figures"> {
  readonly result: Result;
}

export interface SolveRequest {
  readonly setup: Setup;
  /** The last feasible result for this file, to start from and to compare with. */
  readonly before?: Answer;
}

export const SEARCH_FLAGS: readonly Flag[] = [
  { name: "timeLimit", type: "number", least: 0, placeholder: "seconds", description: "keep improving for this long" },
  { name: "seed", type: "integer", least: 0, description: "another seed makes other random choices" },
];

export const takesFile = ({ type, placeholder }: Flag): boolean =>
  type === "pairs" || type === "table" || placeholder === "file";

export interface Notice {
  readonly kind: "warning" | "error";
  readonly text: string;
}

/** How reading went. */
export interface Reading {
  readonly messages: readonly Notice[];
  /** The model that the file holds or the user chose; missing if the file could not be read. */
  readonly model?: string;
  /** What the file itself says for the models' flags, by name. */
  readonly own: Readonly<Record<string, readonly string[] | undefined>>;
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

export interface EdgeChoice {
  readonly row: number;
  readonly label: string;
}

/** What the presenting worker answers. */
export interface Presenter {
  open(task: SolveRequest): Promise<Reading>;
  /** The search so far. With `trace` it was stopped here. */
  showSnapshot(snapshot: Snapshot | undefined, trace?: readonly Progress[]): Frame;
  showResult(result: Result, trace: readonly Progress[]): Frame;
  edge(row: number): EdgeChoice;
  /** The edges at a node, those of the tree first. */
  edgesAt(node: number): { readonly id: string; readonly edges: EdgeChoice[] };
  download(title: string): { readonly name: string; readonly content: string | Uint8Array };
}

export type Request =
  | { readonly search: SolveRequest }
  | { readonly id: number; readonly method: keyof Presenter; readonly parameters: readonly unknown[] };

export type WorkerReply = { readonly id: number } & ({ readonly value: unknown } | { readonly failure: string });
