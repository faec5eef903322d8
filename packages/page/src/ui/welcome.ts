// The first screen: the jobs with their examples and templates, and the work that this browser has kept.
import { JOBS, type JobName } from "../problem/jobs.js";
import { textOf } from "../problem/setup.js";
import type { App } from "./app.js";
import { button, element, find } from "./dom.js";
import { restored, type Samples, templateLinks } from "./samples.js";
import type { Autosave } from "./work/autosave.js";

export function showJobs(app: App, samples: Samples, chooseFiles: (job: JobName) => void): void {
  const cards = (Object.keys(JOBS) as JobName[]).map((job) => {
    const { title, summary } = JOBS[job];
    const examples = samples[job].examples.map((example) =>
      button(example.title, () => app.openExample(example.files.map(restored), job), { className: "link" }),
    );
    return element(
      "section",
      { className: "card job" },
      element("h2", {}, title),
      element("p", {}, summary),
      element("p", { className: "templates examples" }, element("span", { className: "note" }, "Try:"), ...examples),
      element("p", { className: "templates" }, ...templateLinks(samples[job])),
      button("Use my files", () => chooseFiles(job), { ariaLabel: `Use my files: ${title}` }),
    );
  });
  find("#jobs").append(...cards);
}

export async function showEarlierWork(app: App, autosave: Autosave): Promise<void> {
  const records = await autosave.all();
  const items = records.map((record) => {
    const { job, texts } = record.work.setup;
    const when = new Date(record.time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
    const forget = () => autosave.forget(record.id).then(() => showEarlierWork(app, autosave));
    return element(
      "li",
      { className: "buttons" },
      element("strong", {}, textOf(texts, "main") ?? JOBS[job].title),
      element("span", { className: "note" }, `${when}${record.hasChanges ? ", not saved to a file" : ""}`),
      button("Continue", () => app.resume(record)),
      button("Forget", forget),
    );
  });
  find("#earlier").hidden = items.length === 0;
  find("#earlier ul").replaceChildren(...items);
}
