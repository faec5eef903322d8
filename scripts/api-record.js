// Compares each built package's public API with its record in api/ and its page in docs/api/, or with --update
// rewrites those.
// Usage: node scripts/api-record.js [--update] [ROOT]
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { CompilerState, Extractor, ExtractorConfig } from "@microsoft/api-extractor";
import { referenceIndex, referencePage } from "./api-reference.js";

const { values, positionals } = parseArgs({ options: { update: { type: "boolean" } }, allowPositionals: true });
const root = resolve(positionals[0] ?? ".");
const scratch = mkdtempSync(join(tmpdir(), "tree-admm-api-"));

/** Every subpath of every package that exports types. */
function entryPoints() {
  return readdirSync(join(root, "packages")).flatMap((name) => {
    const folder = join(root, "packages", name);
    const { name: packageName, exports = {} } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    return Object.entries(exports)
      .filter(([, { types }]) => types)
      .map(([subpath, { types }]) => ({
        folder,
        types: join(folder, types),
        record: `${join(name, subpath).replace(/\W/g, "-")}.api.md`,
        page: `${join(name, subpath).replace(/\W/g, "-")}.md`,
        specifier: packageName + subpath.slice(1),
      }));
  });
}

function configure({ folder, types, record }) {
  // With the DOM's globals, API Extractor would rename our `Plugin` to `Plugin_2`.
  const lib = ["es2023", "webworker"];
  const compilerOptions = { target: "es2023", lib, module: "nodenext", strict: true, skipLibCheck: true };
  return ExtractorConfig.prepare({
    packageJsonFullPath: join(folder, "package.json"),
    configObject: {
      projectFolder: folder,
      mainEntryPointFilePath: types,
      compiler: { overrideTsconfig: { compilerOptions, files: [types] } },
      docModel: { enabled: true, apiJsonFilePath: join(scratch, `${record}.api.json`) },
      // A type that an export mentions is public too, whether or not it has a name outside.
      apiReport: {
        enabled: true,
        includeForgottenExports: true,
        reportFileName: record,
        reportFolder: scratch,
        reportTempFolder: scratch,
      },
    },
  });
}

/** The declarations alone: a changed comment is no change of API. */
function extract(entry, compilerState) {
  const messageCallback = (message) => {
    message.handled = true;
  };
  Extractor.invoke(configure(entry), { localBuild: true, compilerState, messageCallback });
  const lines = readFileSync(join(scratch, entry.record), "utf8").split(/\r?\n/);
  return lines.filter((line) => !/^\s*\/\//.test(line)).join("\n");
}

const entries = entryPoints();
const state = CompilerState.create(configure(entries[0]), { additionalEntryPoints: entries.map(({ types }) => types) });
const built = new Map(entries.map((entry) => [entry.record, extract(entry, state)]));
const modelOf = ({ record }) => JSON.parse(readFileSync(join(scratch, `${record}.api.json`), "utf8"));
const pages = new Map(entries.map((entry) => [entry.page, referencePage(entry.specifier, modelOf(entry))]));
pages.set("README.md", referenceIndex(entries));
rmSync(scratch, { recursive: true });

function reconcile(folder, files, advice) {
  mkdirSync(join(root, folder), { recursive: true });
  for (const name of new Set([...files.keys(), ...readdirSync(join(root, folder))])) {
    const path = join(root, folder, name);
    if ((existsSync(path) ? readFileSync(path, "utf8") : undefined) === files.get(name)) continue;
    if (!values.update) {
      console.error(`${folder}/${name} differs from the build. ${advice}`);
      process.exitCode = 1;
    } else if (files.has(name)) writeFileSync(path, files.get(name));
    else rmSync(path);
  }
}

reconcile("api", built, "If the change is meant, run `pnpm api` and add a changeset.");
reconcile("docs/api", pages, "Run `pnpm api`.");
