// Drives the page that the built command writes, from disk and offline.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished } from "vitest";
import { workspace } from "../../cli/test/commands/harness.js";

const AXE = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");

/** A fresh page. Any request, console message or error fails the test. */
export async function visit(browser, files = {}, context = {}) {
  const folder = workspace(files);
  folder.run("page --out page.html");
  const page = await browser.newPage({ offline: true, viewport: { width: 1400, height: 900 }, ...context });
  page.setDefaultTimeout(60_000);
  const incidents = [];
  page.on("pageerror", (error) => incidents.push(error.message));
  page.on("console", (message) => incidents.push(message.text()));
  page.on("request", (request) => /^(blob|file):/.test(request.url()) || incidents.push(request.url()));
  onTestFinished(async () => {
    await page.close();
    expect(incidents).toEqual([]);
  });
  await page.goto(pathToFileURL(join(folder.cwd, "page.html")).href);
  const button = (name) => page.getByRole("button", { name, exact: true });
  const bring = (...names) =>
    page.setInputFiles(
      "#file",
      names.map((name) => join(folder.cwd, name)),
    );
  /** Does something that starts a solve, and waits for its end. */
  const solved = async (action) => {
    await page.locator("#run").evaluate((run) => run.replaceChildren());
    await action();
    await page.locator("#run", { hasText: "Solve again" }).waitFor();
  };
  return {
    ...folder,
    page,
    button,
    bring,
    solved,
    open: (...names) => solved(() => bring(...names)),
    press: (name) => solved(() => button(name).click()),
    /** The figures of the answer, by their titles. */
    answer: () =>
      page.$$eval("#outcome .figures div", (all) =>
        Object.fromEntries(all.map(({ children: [title, value] }) => [title.textContent, value.textContent])),
      ),
    async type(label, text) {
      const input = page.getByLabel(label, { exact: true });
      await input.fill(text);
      await solved(() => input.press("Enter"));
    },
    async download(title) {
      const [file] = await Promise.all([page.waitForEvent("download"), button(title).click()]);
      await file.saveAs(join(folder.cwd, file.suggestedFilename()));
      return file.suggestedFilename();
    },
    /** The result of the command that the page shows. */
    shownCommand: async () => folder.result((await page.textContent("#command")).replace("tree-admm ", "")),
    async expectAccessible() {
      await page.evaluate(AXE);
      const { violations } = await page.evaluate(() => axe.run({ resultTypes: ["violations"] }));
      expect(violations.flatMap(({ id, nodes }) => nodes.map(({ target }) => `${id}: ${target}`))).toEqual([]);
    },
  };
}
