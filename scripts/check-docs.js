// Runs the manual: every ```js and ```python block, and every `tree-admm` line of a ```sh block. Also follows its relative links.
// Every ```js and ```ts block must pass a strict type check.
// A command must exit with 0, or with the code that a trailing `# exit N` names.
// A block that opens as ```csv file=NAME is saved under that name, for the commands after it.
// Usage: node scripts/check-docs.js [PAGE...]
import { spawn, spawnSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { basename, delimiter, dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const FENCE = /^( *)```(\w*)(?: file=(\S+))?.*\n([\s\S]*?)^\1```/gm;
const MOST_MILLISECONDS = 60_000;
const root = fileURLToPath(new URL("..", import.meta.url));
const examples = join(root, "examples");

function allPages() {
  const within = (folder, page) => readdirSync(join(root, folder)).map((name) => join(root, folder, name, page));
  const pages = [
    join(root, "README.md"),
    join(root, "CONTRIBUTING.md"),
    ...within("docs", ""),
    ...within("packages", "README.md"),
  ];
  return [...pages, ...within("examples", "README.md")].filter((path) => path.endsWith(".md") && existsSync(path));
}

/** Resolves to what went wrong, or to null. */
function run(command, args, options, expected = 0) {
  const child = spawn(command, args, { ...options, stdio: ["ignore", "ignore", "pipe"], timeout: MOST_MILLISECONDS });
  let errors = "";
  child.stderr.on("data", (chunk) => {
    errors += chunk;
  });
  return new Promise((done) => {
    child.on("close", (code, signal) => done(code === expected ? null : `ended with ${code ?? signal}\n${errors}`));
  });
}

const savedBlocks = new Map();

/** Saves a block where its page's reader would: the README's in the root, and the others beside the examples. */
function saveBlock(code, language, page, place) {
  const folder = page === join(root, "README.md") ? root : examples;
  const file = join(folder, `.doc-${process.pid}-${savedBlocks.size}.m${language}`);
  writeFileSync(file, code);
  savedBlocks.set(file, place);
  return file;
}

/** Checks all saved blocks at once against the built declarations, as a user's compiler would with `strict`. */
function typeFaults() {
  if (savedBlocks.size === 0) return [];
  const strictly = "--ignoreConfig --noEmit --strict --allowJs --checkJs --skipLibCheck --module nodenext --types node";
  const compiler = join(root, "node_modules/.bin/tsc");
  const { status, stdout, stderr } = spawnSync(compiler, [...strictly.split(" "), ...savedBlocks.keys()], {
    cwd: root,
    encoding: "utf8",
  });
  const placed = (_, file, line) => `${savedBlocks.get(join(root, file))}, line ${line} of the block`;
  return status === 0 ? [] : [(stdout + stderr).replace(/^(\S*\.doc-\S+?)\((\d+),\d+\)/gm, placed)];
}

/** A folder with a copy of examples/, and `tree-admm` on the path. */
function createScratch() {
  const cwd = mkdtempSync(join(tmpdir(), "tree-admm-docs-"));
  const filter = (path) => !/^(node_modules$|\.doc-)/.test(basename(path));
  cpSync(examples, join(cwd, "examples"), { recursive: true, filter });
  symlinkSync(join(examples, "node_modules"), join(cwd, "node_modules"));
  mkdirSync(join(cwd, ".bin"));
  symlinkSync(join(root, "packages/cli/bin/tree-admm.js"), join(cwd, ".bin/tree-admm"));
  return { cwd, env: { ...process.env, PATH: join(cwd, ".bin") + delimiter + process.env.PATH } };
}

function brokenLinks(page, text) {
  const prose = text.replace(FENCE, "").replace(/`[^`\n]*`/g, "");
  const targets = Array.from(prose.matchAll(/\]\((?!\w+:|#)([^)#\s]+)/g), ([, target]) => target);
  return targets.filter((target) => !existsSync(resolve(dirname(page), target)));
}

async function checkPage(page, tally) {
  const text = readFileSync(page, "utf8");
  const scratch = createScratch();
  const record = (place, fault) => {
    tally.runs++;
    if (fault) tally.faults.push(`${place}: ${fault}`);
  };
  for (const target of brokenLinks(page, text)) tally.faults.push(`${page}: the link to ${target} leads nowhere`);
  for (const { 2: language, 3: file, 4: code, index } of text.matchAll(FENCE)) {
    const place = `${page}:${text.slice(0, index).split("\n").length}`;
    if (file) {
      writeFileSync(join(scratch.cwd, file), code);
      continue;
    }
    if (language === "python") record(place, await run("python3", ["-c", code], scratch));
    if (language === "js" || language === "ts") {
      const saved = saveBlock(code, language, page, place);
      if (language === "js") record(place, await run(process.execPath, [saved], { cwd: root }));
    }
    if (language !== "sh") continue;
    for (const [line] of code.replaceAll("\\\n", " ").matchAll(/(?<=^ *)tree-admm\b.*/gm)) {
      const expected = Number(/# exit (\d+)/.exec(line)?.[1] ?? 0);
      record(`${place}: ${line}`, await run("bash", ["-o", "pipefail", "-c", line], scratch, expected));
    }
  }
  rmSync(scratch.cwd, { recursive: true });
}

const pages = process.argv.length > 2 ? process.argv.slice(2).map((page) => resolve(page)) : allPages();
const tally = { runs: 0, faults: [] };
const waiting = pages.values();
const lane = async () => {
  for (const page of waiting) await checkPage(page, tally);
};
try {
  await Promise.all(Array.from({ length: availableParallelism() }, lane));
  tally.faults.push(...typeFaults());
} finally {
  for (const file of savedBlocks.keys()) rmSync(file);
}
for (const fault of tally.faults) console.error(fault);
console.log(`${pages.length} pages, ${tally.runs} blocks and commands run, ${tally.faults.length} faults`);
process.exitCode = tally.faults.length > 0 ? 1 : 0;
