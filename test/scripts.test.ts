// Each of the repository's checks must be able to fail.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";

function folderWith(files, folder = mkdtempSync(join(tmpdir(), "tree-admm-test-"))) {
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

const node = (...args) => spawnSync(process.execPath, args, { encoding: "utf8" });

describe("check-imports", () => {
  it.each([
    ["core", 'import { solve } from "@tree-admm/models";', "core may not import models"],
    ["models", 'export {\n  a,\n} from "@tree-admm/formats";', "models may not import formats"],
    ["report", 'import type { A } from "@tree-admm/formats/flags";', "report may not import formats"],
    ["cluster", 'const cli = await import("@tree-admm/cli");', "cluster may not import cli"],
    ["projections", 'import "node:fs";', "projections must run in a browser"],
    ["core", 'import { a } from "../../models/src/index.js";', "may not leave the package's source"],
    ["extra", "", "not in the package table"],
  ])("fails when %s has %s", (name, source, fault) => {
    const run = node("scripts/check-imports.js", folderWith({ [`packages/${name}/src/a.ts`]: source }));
    expect(run).toMatchObject({ status: 1, stderr: expect.stringContaining(fault) });
  });

  it("passes imports that follow the table", () => {
    const source = 'import { a } from "@tree-admm/core";\nimport { b } from "./b.js";';
    expect(node("scripts/check-imports.js", folderWith({ "packages/models/src/a.ts": source })).status).toBe(0);
  });
});

describe("check-release", () => {
  it("names each released entry point, export, member and flag that is gone", () => {
    const kept = ["entry p", "export p Kept", "export p Kept.inherited", "flag --kept"];
    const gone = ["entry p/gone", "export p Gone", "export p Kept.gone", "flag --gone"];
    const root = folderWith({
      "packages/cli/package.json": JSON.stringify({ name: "p", exports: { ".": "./index.js" } }),
      "packages/cli/bin/tree-admm.js": 'console.log("  --kept  a flag");',
      "api/p.api.md": "interface Gone {\n    inherited: number;\n}\n\nexport interface Kept extends Gone {\n}\n",
      "test/release/fixtures/first/names.txt": [...kept, ...gone.slice(0, 2)].join("\n"),
      "test/release/fixtures/second/names.txt": [...kept, ...gone.slice(1)].join("\n"),
    });
    const stderr = gone.map((name) => `released, but gone: ${name}\n`).join("");
    expect(node("scripts/check-release.js", root)).toMatchObject({ status: 1, stderr });
  });
});

describe("api-record", () => {
  it("fails when a type behind an export changes, until the record is updated", () => {
    const declaring = (type) => ({
      "packages/a/package.json": JSON.stringify({ name: "a", exports: { ".": { types: "./index.d.ts" } } }),
      "packages/a/index.d.ts": `interface Hidden { size: ${type} }\n/** Sizes it. */\nexport declare function f(x: Hidden): void;\nexport {};`,
    });
    const folder = folderWith(declaring("number"));
    const record = (...flags) => node("scripts/api-record.js", ...flags, folder);
    record("--update");
    expect(record().status).toBe(0);
    folderWith(declaring("string"), folder);
    expect(record()).toMatchObject({ status: 1, stderr: expect.stringContaining("api/a.api.md") });
    record("--update");
    expect(readFileSync(join(folder, "api/a.api.md"), "utf8")).toContain("size: string");
    expect(readFileSync(join(folder, "docs/api/a.md"), "utf8")).toContain(
      "function f(x: Hidden): void\n```\n\nSizes it.",
    );
  });
});

describe("check-docs", () => {
  const fenced = (language, code) => `\`\`\`${language}\n${code}\n\`\`\`\n`;
  const checkPage = (text) => node("scripts/check-docs.js", join(folderWith({ "page.md": text }), "page.md"));

  it("reports failing code, a failing command and a dead link", () => {
    const page = [
      fenced("js", 'throw new Error("stale");'),
      fenced("sh", "tree-admm solve \\\n  gone.json"),
      fenced("python", "assert 1 > 2"),
      "[a](b.md)",
    ];
    const { status, stderr } = checkPage(page.join("\n"));
    expect(status).toBe(1);
    for (const fault of ["stale", "AssertionError", "gone.json: no such file", "b.md leads nowhere"])
      expect(stderr).toContain(fault);
  });

  it("runs only what is meant to be run", () => {
    const commands = "false\ntree-admm solve gone.json # exit 2";
    const page = [fenced("js", 'import "@tree-admm/core";'), fenced("sh", commands), fenced("text", "tree-admm x")];
    expect(checkPage(page.join("\n"))).toMatchObject({ status: 0, stdout: expect.stringContaining("2 blocks") });
  });
});

describe("no-skips-reporter", () => {
  it.each([
    ["it", 0],
    ["it.skip", 1],
  ])("makes a run with %s exit with %i", (call, status) => {
    const folder = folderWith({ "a.test.js": `it("a", () => {}); ${call}("b", () => {});` });
    const reporter = `--reporter=${join(process.cwd(), "scripts/no-skips-reporter.js")}`;
    expect(node("node_modules/vitest/vitest.mjs", "run", "--globals", "--root", folder, reporter).status).toBe(status);
  });
});
