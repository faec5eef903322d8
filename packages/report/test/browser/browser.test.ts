import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { generateSensorField } from "@tree-admm/models/sensor";
import { renderNetworkSvg, renderReport } from "@tree-admm/report";
import type { Browser, Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { feeder, ring, solved } from "../pages/runs.js";
import { executablePath, launch } from "./chromium.js";

describe.skipIf(!executablePath)("in Chromium", () => {
  const incidents = [];
  let folder = "";
  let browser: Browser;
  let page: Page;

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), "report-"));
    browser = await launch();
    page = await browser.newPage({ offline: true });
    page.on("pageerror", (error) => incidents.push(error.message));
    page.on("console", (message) => incidents.push(message.text()));
    page.on("request", (request) => request.isNavigationRequest() || incidents.push(request.url()));
  });
  afterEach(() => expect(incidents.splice(0)).toEqual([]));
  afterAll(async () => {
    await browser?.close();
    rmSync(folder, { recursive: true });
  });

  async function open(text, name = "report.html") {
    writeFileSync(join(folder, name), text);
    await page.goto(pathToFileURL(join(folder, name)).href);
  }
  const status = () => page.textContent("#status");
  const litEdges = async () => (await page.getAttribute("#network .lit", "d")).split(/[LQ]/).length - 1;
  const labels = () => page.locator("#network .labels text").allTextContents();

  test("a route lights on hover, and from the keyboard alone", async () => {
    await open(renderReport(await solved(ring([..."abcdef"]))));
    await page.hover("tbody tr:nth-child(2)");
    expect([await status(), await litEdges()]).toEqual(["e → d → c", 2]);
    await page.hover("h1");
    expect(await litEdges()).toBe(0);
    // The details, the search field, three buttons and the picture come first.
    for (let stop = 0; stop < 7; stop++) await page.keyboard.press("Tab");
    expect([await status(), await litEdges()]).toEqual(["a → b → c → d", 3]);
    await page.keyboard.press("ArrowDown");
    expect(await status()).toBe("e → d → c");
    await page.keyboard.press("Escape");
    expect(await litEdges()).toBe(0);
  });

  test("a feeder shows its switching and both voltage profiles", async () => {
    await open(renderReport(await solved(feeder)));
    expect(await page.locator("tbody tr").allInnerTexts()).toEqual([
      expect.stringMatching(/tie: 1 – 4\s+close\s+4/),
      expect.stringMatching(/3 – 4\s+open\s+3/),
    ]);
    const [before, limit, after] = await Promise.all(
      ["before", "lower limit", "after"].map((name) =>
        page.locator(`[data-series="${name}"]`).evaluate((path) => path.getBBox().y + path.getBBox().height),
      ),
    );
    expect(before).toBeGreaterThan(limit);
    expect(limit).toBeGreaterThan(after);
    await page.fill("#search", "4");
    expect(await status()).toMatch(/^4 → 1; 0\.9990 p\.u\., 0\.96\d\d before$/);
  });

  test("users' names stay text, in the page and in the SVG", async () => {
    const names = ["</script><b>x", "<!--<script>", '"><i a="', "&amp; ]]>", "__proto__", "bell\u0007\u202e"];
    const input = await solved(ring(names, { name: "</title><b>t" }));
    const shown = names.with(5, "bell\\u0007\\u202e");
    await open(
      renderReport({ ...input, command: ["tree-admm", "it's <b>.csv"], summary: names, settings: { "<b>": "<b>" } }),
    );
    expect(await page.locator("b, i[a], script").count()).toBe(1);
    expect(await page.locator(".summary li").allTextContents()).toEqual(shown);
    expect(await page.textContent("code")).toBe("tree-admm 'it'\\''s <b>.csv'");
    await page.hover("tbody tr");
    expect(await status()).toBe(shown.slice(0, 4).join(" → "));
    await open(renderNetworkSvg(input), "network.svg");
    const texts = await page.evaluate(() =>
      Array.from(document.querySelectorAll(".labels text, parsererror"), (text) => text.textContent),
    );
    expect(texts.sort()).toEqual(shown.sort());
  });

  test("among 10,000 nodes one can be found, magnified and read", async () => {
    const field = generateSensorField({ sensors: 10_000, seed: 1 });
    const report = renderReport(await solved(field, { polish: false, maxIterations: 0, gap: 1 }));
    expect(report.length).toBeLessThan(2e6);
    await open(report);
    expect(await labels()).toEqual(["sink"]);
    await page.focus("#network");
    for (let i = 0; i < 4; i++) await page.keyboard.press("+");
    await page.fill("#search", "7777");
    expect(await status()).toMatch(/^7777 → .*sink; lasts/);
    expect((await labels()).length).toBeGreaterThan(20);
    const label = await page.locator("#network .labels").getByText("7777", { exact: true }).boundingBox();
    const frame = await page.locator("#network").boundingBox();
    expect(label.height).toBeGreaterThan(10);
    expect(Math.abs(label.x - frame.x - frame.width / 2)).toBeLessThan(frame.width / 2);
  });

  test("on a phone nothing sticks out, and names keep their size", async () => {
    await page.setViewportSize({ width: 380, height: 700 });
    await open(renderReport({ ...(await solved(feeder)), title: "long".repeat(30), command: ["x".repeat(200)] }));
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(380);
    await expect
      .poll(() => page.evaluate(() => document.querySelector("#network text").getBoundingClientRect().height))
      .toBeGreaterThan(10);
  });
});
