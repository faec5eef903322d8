// Bundles the page from the workspace's sources into one HTML text.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { notices } from "../../scripts/notices.js";
import { SQLITE_INLINE } from "../../scripts/sqlite-inline.js";

const here = fileURLToPath(new URL(".", import.meta.url));
const read = (path) => readFileSync(new URL(path, import.meta.url), "utf8");

/** One file of examples/ for each built-in model. */
const EXAMPLES = {
  "campus.json": "Fibre on a campus, within hop limits",
  "wind-farm.json": "Cables for a wind farm",
  "feeder.m": "A power feeder with the least loss",
  "fibre.json": "Which villages are worth connecting",
  "orchard.json": "Sensors that last the longest",
  "contractors.json": "A quadratic model of your own",
};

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
    examples: Object.entries(EXAMPLES).map(([name, title]) => ({ name, title, text: read(`../../examples/${name}`) })),
    licences: `tree-admm\n\n${read("../../LICENSE")}\n${notices("This page", here, metafile.outputs)}`,
  };
  // Without a "<", nothing in the data can end its element.
  const data = JSON.stringify(assets).replaceAll("<", "\\u003c");
  const scripts = `<script type="application/json" id="assets">${data}</script>\n<script>${output("ui.js")}</script>`;
  return read("src/page.html").replace("<!-- scripts -->", () => scripts);
}
