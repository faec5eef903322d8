import { STYLE } from "@tree-admm/report/parts";
import type { JobName } from "../problem/jobs.js";
import { createFile, type UserFile } from "../problem/setup.js";
import { App } from "./app.js";
import { element, find } from "./dom.js";
import type { Samples } from "./samples.js";
import { showJobs } from "./welcome.js";
import { PresenterClient } from "./work/client.js";

/** What build.js stores in the page. */
interface Assets {
  readonly worker: string;
  readonly style: string;
  readonly samples: Samples;
  readonly licences: string;
}

const { worker, style, samples, licences }: Assets = JSON.parse(find("#assets").textContent);
document.head.append(element("style", { textContent: STYLE + style }));
find("#licences").textContent = licences;
const app = new App(new PresenterClient(URL.createObjectURL(new Blob([worker], { type: "text/javascript" }))), samples);

async function readUserFile(file: File): Promise<UserFile> {
  try {
    return createFile(file.name, new Uint8Array(await file.arrayBuffer()));
  } catch {
    throw new Error(`${file.name} cannot be read; it may be a folder, or too large`);
  }
}

function bring(list: FileList | null, job?: JobName): void {
  const files = Array.from(list ?? []);
  if (files.length > 0) void app.bring(Promise.all(files.map(readUserFile)), job);
}

const chooser = find<HTMLInputElement>("#file");
let chosenJob: JobName | undefined;

function chooseFiles(job?: JobName): void {
  chosenJob = job;
  chooser.click();
}

chooser.onchange = () => {
  bring(chooser.files, chosenJob);
  // So that choosing the same file again, after an edit, is a change.
  [chooser.value, chosenJob] = ["", undefined];
};
for (const opener of Array.from(document.querySelectorAll<HTMLElement>("[data-choose]")))
  opener.onclick = () => chooseFiles();
for (const type of ["dragover", "dragleave", "drop"] as const) {
  document.addEventListener(type, (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", type === "dragover");
    if (type === "drop") bring(event.dataTransfer.files);
  });
}
showJobs(app, samples, chooseFiles);
void app.start();
