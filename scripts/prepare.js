// Lets `npm install git+URL` work: npm runs this in its clone, and then packs the bundled command.
import { execSync } from "node:child_process";
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";

function bundleCommand() {
  // npm knows nothing of the workspace, and pnpm would discard npm's node_modules. So pnpm works in a copy.
  const copy = mkdtempSync(join(tmpdir(), "tree-admm-"));
  const run = (command) => execSync(command, { cwd: copy, stdio: ["ignore", 2, 2] });
  try {
    cpSync(".", copy, { recursive: true, filter: (path) => !["node_modules", ".git"].includes(basename(path)) });
    run('pnpm install --frozen-lockfile --ignore-scripts --filter "@tree-admm/cli..." --reporter=append-only');
    run("node packages/cli/build.js");
    cpSync(join(copy, "packages/cli/dist"), "packages/cli/dist", { recursive: true });
  } finally {
    rmSync(copy, { recursive: true, force: true });
  }
}

// Under pnpm this is the workspace's own install, and `pnpm build` follows.
if (!/pnpm/.test(basename(process.env.npm_execpath ?? ""))) bundleCommand();
