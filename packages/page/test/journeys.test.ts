import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { builtInModels } from "@tree-admm/models/catalog";
import { generateFeeder } from "@tree-admm/models/radial";
import { unzipSync } from "fflate";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { example, workspace } from "../../cli/test/commands/harness.js";
import { workbook } from "../../formats/test/support.js";
import { executablePath, launch } from "../../report/test/browser/chromium.js";
import { createFile } from "../src/problem/setup.js";
import { TreePresenter } from "../src/worker/presenter.js";
import { visit } from "./browser.js";

const template = (path) => readFileSync(new URL(`../templates/${path}`, import.meta.url), "utf8");

test("is one file under 4 MB, without GLPK and with its licences, and the command says where", () => {
  const { run, read, refusal } = workspace();
  expect(run("page --out page.html").stdout).toMatch(/file:\/\/\/.*\/page\.html/);
  const html = read("page.html");
  expect(Buffer.byteLength(html)).toBeLessThan(4e6);
  expect(html).toMatch(/papaparse \S+ \(MIT\)/);
  expect(html).not.toMatch(/glp_|\(GPL/);
  expect(refusal("page --out page.json")).toContain("must end in .html");
});

test("has an example of every model, which opens in its job without an error", async () => {
  const { run, read } = workspace();
  run("page --out page.html");
  const { samples } = JSON.parse(/id="assets">(.*?)<\/script>/s.exec(read("page.html"))[1]);
  const models = new Set();
  for (const [job, { examples }] of Object.entries(samples)) {
    for (const { files } of examples) {
      const presenter = new TreePresenter();
      const brought = files.map(({ name, base64 }) => createFile(name, Uint8Array.from(Buffer.from(base64, "base64"))));
      const { model, messages } = await presenter.open((await presenter.receive(brought, undefined, job)).fresh.setup);
      expect(messages.filter(({ kind }) => kind === "error")).toEqual([]);
      models.add(model);
    }
  }
  expect([...models].sort()).toEqual(builtInModels.map(({ name }) => name).sort());
});

describe.skipIf(!executablePath)("in Chromium", () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launch();
  });
  afterAll(() => browser?.close());

  test("a district from two layers, which is saved, reloaded and opened again", async () => {
    const user = await visit(browser, {
      "streets.geojson": {
        type: "FeatureCollection",
        crs: { type: "name", properties: { name: "EPSG:25832" } },
        features: [
          {
            type: "Feature",
            properties: {},
            geometry: {
              type: "LineString",
              coordinates: [
                [500_000, 5_500_000],
                [500_300, 5_500_000],
              ],
            },
          },
        ],
      },
      "houses.csv": "Name;Ost;Nord;Spitze\nWorks;500000;5500000;0\nMill;500100;5500020;40,5\nHall;500300;5499990;100\n",
    });
    const { page, answer, button, download, read } = user;
    await user.open("houses.csv", "streets.geojson");
    expect(await page.inputValue("#job")).toBe("district");
    expect(await page.textContent("#flag-sites-problem")).toContain("houses.csv: needs a header");
    for (const [key, column] of Object.entries({ x: "Ost", y: "Nord", load: "Spitze" }))
      await user.solved(() => page.selectOption(`#column-sites-${key}`, `=${column}`));

    await user.type("Plant", "Work");
    expect(await page.textContent("#flag-root-problem")).toContain('"Work"');
    await page.getByLabel("Plant", { exact: true }).fill("wo");
    await page.locator("#root-suggestions option:only-child[value=Works]").waitFor({ state: "attached" });
    await user.type("Plant", "Works");
    expect(await page.locator("#limits .chips button").allTextContents()).toEqual(["Works ×"]);
    // The street, and drops of 20 m and 10 m.
    expect(await answer()).toMatchObject({ Length: "330 m", Connected: "2 of 2 sites" });

    await page.getByLabel("Unit of Price").fill("EUR/m");
    for (const [i, cells] of [
      ["thick", "200", "150"],
      ["thin", "110,5", "100"],
    ].entries()) {
      await button("Add a type").click();
      await page.getByLabel(`Name of type ${i + 1}`).fill(cells[0]);
      await page.getByLabel(`Capacity of type ${i + 1}`).fill(cells[1]);
      await user.type(`Price of type ${i + 1}`, cells[2]);
    }
    // Only the first 100 m carry both loads.
    const planned = { Cost: "38,000 EUR", Length: "330 m" };
    expect(await answer()).toMatchObject(planned);
    expect(read(await download("Bill of quantities (CSV)"))).toContain("thin;3;230;23000\nthick;1;100;15000\n");
    expect(read(await download("Edges (CSV)"))).toMatch(
      /^From;To;Length \(m\);Cost \(EUR\);.*;100;15000;thick;140,5;/s,
    );
    expect(read(await download("Map (GeoPackage)"), "latin1")).toMatch(/^SQLite format 3/);
    await user.expectAccessible();

    await user.solved(() => page.reload());
    expect(await answer()).toMatchObject(planned);
    await button("New").click();
    await page.getByText("Save this plan first?").waitFor();
    const [file] = await Promise.all([page.waitForEvent("download"), page.click("dialog .primary")]);
    await file.saveAs(join(user.cwd, "plan.zip"));
    await page.locator("#welcome").waitFor();
    await user.open("plan.zip");
    expect(await answer()).toMatchObject(planned);
    expect(await page.getByLabel("Capacity of type 2").inputValue()).toBe("110.5");

    for (const [name, bytes] of Object.entries(unzipSync(readFileSync(join(user.cwd, "plan.zip")))))
      user.write(name.replace("files/", ""), bytes);
    expect(user.result("check instance.json result.json").objective).toBeCloseTo(38_000, 6);
    expect((await user.shownCommand()).objective).toBeCloseTo(38_000, 6);
  });

  test("a wind farm from a list of sites, by touch on a phone in the dark", async () => {
    const phone = { viewport: { width: 375, height: 700 }, hasTouch: true, isMobile: true, colorScheme: "dark" };
    const user = await visit(browser, { "other.csv": template("network/links.csv") }, phone);
    const { page, answer, button, download, read } = user;
    await user.open(await download("turbines.csv"), await download("cables.csv"));
    expect(await page.getByLabel("No crossings").isChecked()).toBe(true);
    expect((await page.getByLabel("Cable capacity").boundingBox()).y).toBeLessThan(700);
    const first = await answer();
    const { objective, edges, details } = JSON.parse(read(await download("Result (JSON)")));
    expect([objective, details.crossingEdges]).toEqual([expect.closeTo((await user.shownCommand()).objective, 6), 0]);

    const middle = await page.evaluate(() => {
      const svg = document.querySelector("#network");
      svg.scrollIntoView({ block: "center" });
      const [x1, y1, x2, y2] = document
        .querySelector("tr[data-line]")
        .dataset.line.match(/[\d.]+/g)
        .map(Number);
      return new DOMPoint((x1 + x2) / 2, (y1 + y2) / 2).matrixTransform(svg.getScreenCTM()).toJSON();
    });
    await page.touchscreen.tap(middle.x, middle.y);
    await user.press("Do not build it");
    const [{ from, to }] = edges;
    expect(await page.locator("#limits .chips button").allTextContents()).toEqual([`${from} – ${to} ×`]);
    expect(await page.textContent("#change")).toMatch(new RegExp(`Cost rises by .* EUR.*Removed: ${from} – ${to}`));
    expect((await user.shownCommand()).edges).not.toContainEqual(edges[0]);
    await user.press("Undo");
    expect(await answer()).toEqual(first);

    await user.type("Cable capacity", "1,500");
    expect(await page.textContent("#flag-capacity-problem")).toContain("1500 or 1.5");
    await user.type("Cable capacity", "1,5");
    // Each turbine gets a cable of its own, at 210 EUR/m.
    const places = read("turbines.csv")
      .trim()
      .split("\n")
      .slice(2)
      .map((line) => line.split(",").slice(2));
    const star = places.reduce((sum, [x, y]) => sum + 210 * Math.hypot(x, y - 900), 0);
    expect((await answer()).Cost).toBe(`${Math.round(star).toLocaleString("en")} EUR`);
    await page.getByLabel("Show unused edges").check();
    expect(await page.locator("#network .edges.unused").isVisible()).toBe(true);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);
    await user.expectAccessible();

    await user.bring("other.csv");
    await button("Start a new plan").click();
    await page.getByText("Save this plan first?").waitFor();
    await button("Cancel").click();
    expect(await page.getByLabel("Cable capacity").inputValue()).toBe("1.5");
  });

  test("a fault on a feeder, by keyboard", async () => {
    const user = await visit(browser, { "feeder.m": readFileSync(example("feeder.m")) });
    const { page, answer, download, read, result } = user;
    await user.open("feeder.m");
    const { objective, details } = JSON.parse(read(await download("Result (JSON)")));
    expect(Number.parseFloat((await answer()).Saving)).toBeCloseTo(details.before.lossKw - objective, 1);
    expect(result(["check", await download("Your file, switched")]).objective).toBeCloseTo(objective, 9);

    await page.fill("#search", "school");
    expect(await page.textContent("#status")).toMatch(/^103 School → .*substation; 0\.9\d+ p\.u\./);
    await page.keyboard.press("Enter");
    await page.locator("#what-if button:focus", { hasText: "Put a fault on it" }).waitFor();
    await user.solved(() => page.keyboard.press("Enter"));
    // The school draws 380 kW, and the three buses behind it 1,670.
    expect(await answer()).toMatchObject({ "Load left dark": "380 kW", "Load restored": "1,670 kW" });
    expect(await page.textContent("#status")).toBe("");
    await page.fill("#search", "103");
    expect(await page.textContent("#status")).toBe("103 School; left dark");
    expect(await page.locator(".listing tbody tr").last().textContent()).toContain("203 Solar farm – 105 Riverside");
    expect((await user.shownCommand()).details.unservedKw).toBeCloseTo(380, 6);
    expect(result(["check", "feeder.m", await download("Result (JSON)"), "--fault-bus", "School"]).status).toBe(
      "feasible",
    );
  });

  test("takes dropped files whose readers bring libraries of their own, and keeps names as text", async () => {
    const [odd, tag] = ["</script><b id=odd>", "<i id=odd>"];
    const nodes = `<node id="${tag.replace("<", "&lt;")}"/><node id="${odd.replaceAll("<", "&lt;")}"/>`;
    const edge = `<edge source="${tag.replace("<", "&lt;")}" target="${odd.replaceAll("<", "&lt;")}"/>`;
    const files = {
      "links.xlsx": workbook({
        Links: [
          ["from", "to", "cost"],
          ["a", "b", 3],
        ],
      }),
      "links.csv": Buffer.from("from;to;cost\nMühle;Bäckerei;1,5\nBäckerei;Schloß;2,5\n", "latin1"),
      [`${tag}.graphml`]: Buffer.from(`<graphml><graph edgedefault="undirected">${nodes}${edge}</graph></graphml>`),
    };
    const user = await visit(browser);
    const { page } = user;
    const costs = [];
    for (const [name, bytes] of Object.entries(files)) {
      const dataTransfer = await page.evaluateHandle(
        ([name, bytes]) => {
          const transfer = new DataTransfer();
          transfer.items.add(new File([Uint8Array.from(bytes)], name));
          return transfer;
        },
        [name, [...bytes]],
      );
      await user.solved(async () => {
        await page.dispatchEvent("h1", "drop", { dataTransfer });
        if (costs.length > 0) await user.button("Start a new plan").click();
      });
      costs.push((await user.answer()).Cost);
    }
    expect(costs).toEqual(["3", "4", "1"]);
    const report = await user.download("Report (HTML)");
    await page.fill("#search", "script");
    await page.keyboard.press("Enter");
    expect(await page.textContent("#what-if strong")).toBe(odd);
    await user.type("Most hops", "<u id=odd>");
    expect(await page.textContent("#flag-hops-problem")).toContain("<u id=odd>");
    expect(await page.locator("#odd").count()).toBe(0);
    await page.goto(pathToFileURL(join(user.cwd, report)).href);
    await page.fill("#search", "script");
    expect([await page.textContent("#status"), await page.locator("#odd").count()]).toEqual([odd, 0]);
  });

  test("shows a search as it goes, and Stop keeps the best tree", async () => {
    const user = await visit(browser, { "large.json": generateFeeder({ buses: 1000 }) });
    const { page, button, answer } = user;
    await user.bring("large.json");
    await page.getByText("How long to search").click();
    await page.getByLabel("Search for").fill("1000");
    await page.keyboard.press("Enter");
    await page.waitForSelector("#results:not(.outdated) .feasible dd:text-is('searching')", { state: "attached" });
    const seen = Number.parseFloat((await answer()).Loss.replaceAll(",", ""));
    await button("Stop").click();
    await button("Solve again").waitFor();
    const saved = await user.download("Result (JSON)");
    expect(JSON.parse(user.read(saved))).toMatchObject({ status: "feasible", stop: "interrupted" });
    expect(user.result(["check", "large.json", saved]).objective).toBeLessThan(seen * (1 + 1e-3));
  });
});
