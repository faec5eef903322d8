// Fails when an entry point, export, member, command or flag of a release is gone.
// Usage: node scripts/check-release.js [ROOT]. With --list it prints the names of a built ROOT, to pin a new release.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";

const { values, positionals } = parseArgs({ options: { list: { type: "boolean" } }, allowPositionals: true });
const root = resolve(positionals[0] ?? ".");
const read = (...path) => readFileSync(join(root, ...path), "utf8");
const captures = (text, pattern) => Array.from(text.matchAll(pattern), ([, capture]) => capture);

function entryPoints() {
  return readdirSync(join(root, "packages")).flatMap((folder) => {
    const { name, exports = {}, bin = {} } = JSON.parse(read("packages", folder, "package.json"));
    const subpaths = Object.keys(exports).map((subpath) => `entry ${name}${subpath.slice(1)}`);
    return [...subpaths, ...Object.entries(bin).map(([command, file]) => `bin ${command} ${file}`)];
  });
}

/** Read from the records in api/, which `check:api` holds to the build. */
function exportsOf(file) {
  const record = read("api", file);
  const bodies = new Map();
  for (const [, name, head, body] of record.matchAll(/^(?:export )?(?:class|interface) (\w+)(.*)\{\n([\s\S]*?)^\}/gm)) {
    bodies.set(name, { parents: head.split(" extends ").at(-1).match(/\w+/g) ?? [], body });
  }
  const membersOf = (name) => {
    const { parents = [], body = "" } = bodies.get(name) ?? {};
    const own = captures(body, /^ {4}(?:(?:static|readonly|get|set) )*(\w+)/gm);
    return [...own, ...parents.filter((parent) => parent !== name).flatMap(membersOf)];
  };
  const declared = captures(record, /^export (?:class|interface|type|function|const) (\w+)/gm);
  const renamed = captures(record, /^export \{ (?:\w+ as )?(\w+) \}/gm);
  return [...declared, ...renamed]
    .flatMap((name) => [name, ...membersOf(name).map((member) => `${name}.${member}`)])
    .map((name) => `export ${file.replace(".api.md", "")} ${name}`);
}

function flagsOf(command = []) {
  const args = [join(root, "packages/cli/bin/tree-admm.js"), ...command, "--help"];
  const help = execFileSync(process.execPath, args, { encoding: "utf8" });
  const flags = captures(help, /^ {2}((?:-\w, )?--[\w-]+)/gm).flatMap((spellings) => spellings.split(", "));
  const commands = captures(help.match(/^Commands:\n(?:.+\n)+/m)?.[0] ?? "", /^ {2}([a-z][\w-]*)/gm);
  return [
    ...flags.map((flag) => ["flag", ...command, flag].join(" ")),
    ...commands.filter((name) => name !== "help").flatMap((name) => flagsOf([...command, name])),
  ];
}

const present = new Set([...entryPoints(), ...readdirSync(join(root, "api")).flatMap(exportsOf), ...flagsOf()]);
if (values.list) console.log([...present].join("\n"));
else {
  const fixtures = "test/release/fixtures";
  const releases = readdirSync(join(root, fixtures));
  const released = new Set(releases.flatMap((release) => read(fixtures, release, "names.txt").trim().split("\n")));
  for (const name of [...released].filter((name) => !present.has(name))) {
    console.error(`released, but gone: ${name}`);
    process.exitCode = 1;
  }
}
