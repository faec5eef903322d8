// Bundles the command from the workspace's sources into dist/, split so that a run loads only the code that it uses.
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildPage } from "@tree-admm/page";
import { build } from "esbuild";
import { notices } from "../../scripts/notices.js";
import { SQLITE_INLINE } from "../../scripts/sqlite-inline.js";

const here = fileURLToPath(new URL(".", import.meta.url));
const { dependencies, peerDependencies } = JSON.parse(readFileSync(join(here, "package.json"), "utf8"));
const workers = ["src", "../cluster/src"]
  .flatMap((folder) => readdirSync(join(here, folder), { recursive: true }).map((path) => join(folder, path)))
  .filter((path) => path.endsWith(".worker.ts"));
rmSync(join(here, "dist"), { recursive: true, force: true });
const { metafile } = await build({
  absWorkingDir: here,
  // All output lies flat, so that any chunk finds a worker at ./NAME.worker.js.
  entryPoints: ["src/main.ts", ...workers].map((path) => ({ in: path, out: basename(path, ".ts") })),
  outdir: "dist",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  mainFields: ["module", "main"],
  tsconfig: "../../tsconfig.json",
  alias: SQLITE_INLINE,
  // The solvers find their WebAssembly beside their own files.
  external: Object.keys({ ...dependencies, ...peerDependencies }),
  // Bundled CommonJS packages require Node's own modules.
  banner: {
    js: 'import { createRequire as $createRequire } from "node:module";\nconst require = $createRequire(import.meta.url);',
  },
  legalComments: "eof",
  metafile: true,
  logLevel: "warning",
});
writeFileSync(join(here, "dist", "THIRD-PARTY-NOTICES.txt"), notices("The tree-admm command", here, metafile.outputs));
writeFileSync(join(here, "dist", "page.html"), await buildPage());
