// The page without a browser: from files to a setup, and from a setup to a plan.
import { readdirSync, readFileSync } from "node:fs";
import { builtInModels } from "@tree-admm/models/catalog";
import { strToU8, zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { example } from "../../cli/test/commands/harness.js";
import { bytesOf } from "../../formats/test/maps/support.js";
import { workbook } from "../../formats/test/support.js";
import { arrange } from "../src/problem/arrangement.js";
import { JOBS } from "../src/problem/jobs.js";
import { plainNumber } from "../src/problem/numbers.js";
import { ALL_FLAGS, createFile } from "../src/problem/setup.js";
import { wordingOf } from "../src/problem/wording.js";
import { TreePresenter } from "../src/worker/presenter.js";
import { search } from "../src/worker/search.js";

const filesOf = (contents) =>
  Object.entries(contents).map(([name, content]) =>
    createFile(
      name,
      content instanceof Uint8Array
        ? new Uint8Array(content)
        : strToU8(typeof content === "string" ? content : JSON.stringify(content)),
    ),
  );
const templatesOf = (job) => {
  const folder = new URL(`../templates/${job}/`, import.meta.url);
  return filesOf(Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(new URL(name, folder))])));
};
const changed = (setup, texts) => ({ ...setup, texts: { ...setup.texts, ...texts } });
const errorsOf = ({ messages }) => messages.filter(({ kind }) => kind === "error");
const setupOf = async (files) => (await new TreePresenter().receive(files)).fresh.setup;

async function solve(presenter, setup) {
  const [tasks, news] = [[], []];
  expect(errorsOf(await presenter.open(setup, undefined, (task) => tasks.push(task)))).toEqual([]);
  await search(tasks[0], (item) => news.push(item));
  return presenter.showResult(news.at(-1).result, news.at(-1).trace);
}

const LINKS = "from,to,cost\na,b,1\nb,c,1\na,c,3\n";
const square = (x) => ({
  type: "Polygon",
  coordinates: [
    [
      [x, 0],
      [x + 1, 0],
      [x + 1, 1],
      [x, 0],
    ],
  ],
});

describe("files", () => {
  test.each(Object.keys(JOBS))("the templates of the job %s are known as such, and give a plan", async (job) => {
    const setup = await setupOf(templatesOf(job));
    const typed = { feeder: { baseKv: ["11"] }, sensors: { range: ["70"] } }[job];
    const { result, answer } = await solve(new TreePresenter(), changed(setup, typed));
    expect([setup.job, result.status]).toEqual([job, expect.stringMatching(/^(optimal|feasible)$/)]);
    expect(answer[0].title).not.toBe("Objective");
  });

  test("the example district's layers get their roles, together or one by one", async () => {
    const names = ["streets.gpkg", "buildings.gpkg", "plant.gpkg", "pipes.csv"];
    const files = filesOf(Object.fromEntries(names.map((name) => [name, readFileSync(example(`district/${name}`))])));
    const presenter = new TreePresenter();
    let { setup } = (await presenter.receive(files.slice(0, 1))).fresh;
    for (const file of files.slice(1)) setup = (await presenter.receive([file], setup)).added.setup;
    for (const { job, texts } of [setup, await setupOf(files.toReversed())])
      expect([job, texts.main, texts.sites, texts.supplies, texts.cables].flat()).toEqual(["district", ...names]);
    expect(errorsOf(await presenter.open(setup))).toEqual([]);
    expect(presenter.showNetwork().picture).toContain('class="building"');
  });

  test.each([
    [
      {
        "turbines.csv": "name,x,y\nT1,0,0\nT2,1,1\n",
        "substation.csv": "name,x,y\nS,2,2\n",
        "lease.geojson": square(0),
        "wreck.geojson": square(2),
      },
      { main: "turbines.csv", supplies: "substation.csv", border: "lease.geojson", obstacles: "wreck.geojson" },
    ],
    [{ "plant.csv": "name,x,y\nT1,0,0\nT2,1,1\n" }, { main: "plant.csv" }],
    [
      { "a.csv": "from,to,hops\na,c,1\n", "b.csv": LINKS },
      { main: "b.csv", commodities: "a.csv" },
    ],
    [
      { "l.csv": "from,to,R (ohm),X (ohm)\n1,2,1,1\n", "b.csv": "bus,P (kW)\n2,5\n" },
      { main: "l.csv", buses: "b.csv" },
    ],
    [
      {
        "all.xlsx": workbook({
          Links: [
            ["from", "to"],
            ["a", "b"],
          ],
          Sites: [
            ["id", "x", "y"],
            ["a", 0, 0],
            ["b", 1, 1],
          ],
          Cables: [
            ["capacity", "price"],
            [1, 1],
          ],
        }),
      },
      { main: "all.xlsx", cables: "all.xlsx", supplies: undefined },
    ],
  ])("roles follow from names and shapes, case %#", async (contents, roles) => {
    const { texts } = await setupOf(filesOf(contents));
    expect(Object.fromEntries(Object.keys(roles).map((role) => [role, texts[role]?.[0]]))).toEqual(roles);
  });

  test("the layers of one GeoPackage get a role each", async () => {
    const presenter = new TreePresenter();
    await solve(presenter, await setupOf(templatesOf("district")));
    const setup = await setupOf(filesOf({ "both.gpkg": (await presenter.download("Map (GeoPackage)")).content }));
    expect(setup.texts).toMatchObject({ layer: ["lines"], sites: ["both.gpkg"], sitesLayer: ["sites"] });
    const { answer } = await solve(presenter, changed(setup, { columns: ["load=load (kW)"] }));
    expect(answer).toContainEqual({ title: "Connected", value: 5, unit: "of 5 sites" });
  });

  test("a shapefile takes the files beside it, even when they come later", async () => {
    const [shp, ...others] = filesOf(
      Object.fromEntries(["shp", "dbf", "prj", "cpg"].map((ending) => [`lanes.${ending}`, bytesOf(`lanes.${ending}`)])),
    );
    const presenter = new TreePresenter();
    const { setup } = (await presenter.receive([shp])).fresh;
    expect(JSON.stringify((await presenter.open(setup)).messages)).toContain("no .dbf file");
    const { added, fits } = await presenter.receive(others, setup);
    expect([fits, (await solve(presenter, added.setup)).answer[0]]).toEqual([
      true,
      { title: "Length", value: 240, unit: "m" },
    ]);
  });

  test("a change of limit reads no file again, and a change of reading does", async () => {
    const presenter = new TreePresenter();
    const setup = await setupOf(templatesOf("district"));
    const { messages } = await presenter.open(setup);
    for (const { bytes } of setup.files) bytes.fill(0);
    expect((await presenter.open(changed(setup, { capacity: ["900"] }))).messages).toEqual(messages);
    expect(errorsOf(await presenter.open(changed(setup, { snap: ["1"] })))).toHaveLength(1);
  });
});

describe("controls", () => {
  test.each([
    ["network", { root: ["nobody"] }, "root"],
    ["network", { forbid: ["Office-Gatehouse"] }, "forbid"],
    ["network", { timeLimit: ["soon"] }, "timeLimit"],
    ["network", { main: undefined }, "main"],
    ["network", { cables: ["links.csv"], root: ["Office"] }, "cables"],
    ["feeder", {}, "baseKv"],
    ["feeder", { baseKv: ["11"], fault: ["Market-Dairy"] }, "fault"],
    ["district", { sites: ["pipes.csv"] }, "sites"],
  ])("in the job %s, the error of %j stands at %s", async (job, texts, flag) => {
    const reading = await new TreePresenter().open(changed(await setupOf(templatesOf(job)), texts));
    expect(errorsOf(reading)).toMatchObject([{ flag }]);
  });

  test("every flag of any model gets one control, with its own words if the page has none", () => {
    const tolls = { name: "maxTolls", type: "integer", description: "the most toll booths" };
    const models = [
      ...builtInModels,
      { name: "toll", flags: [tolls, { name: "fees", type: "table", description: "" }] },
    ];
    for (const { name: model, flags } of models) {
      const { offered: _, ...places } = arrange({ job: "network", files: [], texts: {} }, { model }, models);
      const placed = Object.values(places).flatMap((list) => list.map(({ name }) => name));
      expect(new Set(placed).size).toBe(placed.length);
      expect(placed).toEqual(
        expect.arrayContaining(flags.filter(({ needsPlugin }) => !needsPlugin).map(({ name }) => name)),
      );
    }
    expect(wordingOf(tolls, "network")).toMatchObject({ label: "Max tolls", help: "The most toll booths." });
  });

  test("the jobs name only flags that exist, and a feeder's begins with the fault", () => {
    const named = Object.values(JOBS).flatMap(({ needs, first, words }) => [...needs, ...first, ...Object.keys(words)]);
    expect(named.filter((name) => !ALL_FLAGS.some((flag) => flag.name === name))).toEqual([]);
    expect(arrange({ job: "feeder", files: [], texts: {} }, {}).limits[0].name).toBe("fault");
  });

  test.each(
    Object.entries({
      "1,5": "1.5",
      "0,125": "0.125",
      "1 200,5": "1200.5",
      "1.200.000": "1200000",
      "1,200.5": "1200.5",
      "1,500": "1,500",
      "1,2,3": "1,2,3",
      "1e3": "1e3",
    }),
  )("the typed number %s is %s", (typed, plain) => expect(plainNumber(typed)).toBe(plain));

  test("an edge is offered by its ends, or by its row where another has the same", async () => {
    const presenter = new TreePresenter();
    await presenter.open(await setupOf(filesOf({ "links.csv": `${LINKS}c,a,4\n` })));
    expect(presenter.suggest("edge", "c").map(({ text }) => text)).toEqual(["b-c", "3", "4"]);
  });
});

describe("saved work", () => {
  test("a result alone is checked against the open problem, and loses its bound", async () => {
    const presenter = new TreePresenter();
    const setup = await setupOf(filesOf({ "links.csv": LINKS }));
    const { result } = await solve(presenter, setup);
    const { added, fits } = await presenter.receive(filesOf({ "result.json": result }), setup);
    expect([fits, added.setup.files]).toEqual([true, setup.files]);
    expect(presenter.showSaved(added.result, added.isLoose).frame.result).toMatchObject({
      status: "feasible",
      objective: 2,
      bound: null,
    });
    expect(presenter.showSaved(result).frame.result.status).toBe("optimal");
    expect(presenter.showSaved({ ...result, objective: 1, bound: 1 }).frame.result).toMatchObject({
      status: "feasible",
      objective: 2,
    });
    await presenter.open(changed(setup, { root: ["a"], hops: ["1"] }));
    expect(presenter.showSaved(result, true).frame.outcome).toContain("does not meet the limits");
    await presenter.open(await setupOf(templatesOf("network")));
    expect(presenter.showSaved(result, true).messages[0].text).toContain("for another network");
  });

  test("a plan of version 1 opens, and a damaged or newer one is refused as such", async () => {
    const settings = { formatVersion: 1, job: "network", flags: { main: ["links.csv"], root: ["a"], hops: ["1"] } };
    const plan = (changes) =>
      zipSync({
        "settings.json": strToU8(JSON.stringify({ ...settings, ...changes })),
        "files/links.csv": strToU8(LINKS),
      });
    const open = (bytes) => setupOf(filesOf({ "plan.zip": bytes }));
    expect((await solve(new TreePresenter(), await open(plan()))).result.objective).toBe(4);
    await expect(open(plan().subarray(0, 150))).rejects.toThrow("damaged or cut short");
    await expect(open(plan({ formatVersion: 2 }))).rejects.toThrow("newer page");
    await expect(open(plan({ flags: { teleport: true } }))).rejects.toThrow('unknown flag "teleport"');
    await expect(open(plan({ flags: { hops: 3 } }))).rejects.toThrow("a list of texts");
  });
});
