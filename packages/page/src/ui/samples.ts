import type { JobName } from "../problem/jobs.js";
import { createFile, type UserFile } from "../problem/setup.js";
import { button, download, element } from "./dom.js";

interface StoredFile {
  readonly name: string;
  readonly base64: string;
}

/** What build.js stores for each job. */
export type Samples = Readonly<
  Record<
    JobName,
    {
      readonly examples: readonly { readonly title: string; readonly files: readonly StoredFile[] }[];
      readonly templates: readonly StoredFile[];
    }
  >
>;

export const restored = ({ name, base64 }: StoredFile): UserFile =>
  createFile(
    name,
    Uint8Array.from(atob(base64), (character) => character.charCodeAt(0)),
  );

export const templateLinks = ({ templates }: Samples[JobName]): HTMLElement[] => [
  element("span", { className: "note" }, templates.length > 1 ? "Templates:" : "Template:"),
  ...templates.map((file) => button(file.name, () => download(file.name, restored(file).bytes), { className: "link" })),
];
