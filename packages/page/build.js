// Bundles the page from the workspace's sources into one HTML text.
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { notices } from "../../scripts/notices.js";
import { SQLITE_INLINE } from "../../scripts/sqlite-inline.js";

const here = fileURLToPath(new URL(".", import.meta.url));
const read = (path) => readFileSync(new URL(path, import.meta.url), "utf8");

/** For each job its examples, by their titles. There is one of every built-in model. */
const EXAMPLES = {
  district: {
    "A district": ["streets.gpkg", "buildings.gpkg", "plant.gpkg", "pipes.csv"].map((name) => `district/${name}`),
  },
  "wind-farm": { "A wind farm": ["wind-farm.json"] },
  feeder: { "A town's feeder": ["feeder.m"] },
  network: {
    "A campus": ["campus.json"],
    "Villages worth connecting": ["fibre.json"],
    "A model of your own": ["contractors.json"],
  },
  sensors: { "An orchard": ["orchard.json"] },
};

const stored = (path) => ({ name: basename(path), base64: readFileSync(join(here, path)).toString("base64") });

/** The examples and templates of a job. */
function samplesOf(job) {
  const examples = Object.entries(EXAMPLES[job]).map(([title, paths]) => ({
    title,
    files: paths.map((path) => stored(`../../examples/${path}`)),
  }));
  const templates = readdirSync(join(here, "templates", job))
    .sort()
    .map((name) => stored(`templates/${job}/${name}`));
  return [job, { examples, templates }];
}

export async function buildPage() {
  const { outputFiles, metafile } = await build({
    absWorkingDir: here,
    entryPoints: { ui: "src/ui/main.ts", worker: "src/worker/main.ts", style: "src/ui/style.css" },
    outdir: "dist",
    write: false,
    bundle: true,
    minify: true,
    platform: "browser",
    target: "es2023",
    tsconfig: "../../tsconfig.json",
    alias: SQLITE_INLINE,
    // That build asks for these only when it runs in Node.
    external: ["node:fs", "node:crypto"],
    legalComments: "none",
    metafile: true,
    logLevel: "warning",
  });
  const output = (name) => outputFiles.find(({ path }) => path.endsWith(name)).text;
  const assets = {
    worker: output("worker.js"),
    style: output("style.css"),
    samples: Object.fromEntries(Object.keys(EXAMPLES).map(samplesOf)),
    licences: `tree-admm\n\n${read("../../LICENSE")}\n${notices("This page", here, metafile.outputs)}`,
  };
  // Without a "<", nothing in the data can end its element.
  const data = JSON.stringify(assets).replaceAll("<", "\\u003c");
  const scripts = `<script type="application/json" id="assets">${data}</script>\n<script>${output("ui.js")}</script>`;
  return read("src/page.html").replace("<!-- scripts -->", () => scripts);
}
