// Runs the built command, as a user does, in a folder of its own.
import { spawn, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished } from "vitest";

export const CLI = fileURLToPath(new URL("../../bin/tree-admm.js", import.meta.url));
export const example = (name) => fileURLToPath(new URL(`../../../../examples/${name}`, import.meta.url));

/** A ring a–b–c–d of cost 1 an edge, closed by d–a at 5, with the chord a–c at 3. Its minimum tree costs 3. */
export const EDGES = [
  { from: "a", to: "b", cost: 1 },
  { from: "b", to: "c", cost: 1 },
  { from: "c", to: "d", cost: 1 },
  { from: "d", to: "a", cost: 5 },
  { from: "a", to: "c", cost: 3 },
];
/** Two hops from a to d: the best trees take the chord, and cost 5. */
export const RING = { model: "hop", hops: 2, edges: EDGES, commodities: [{ from: "a", to: "d" }] };
export const RING_CSV = `from,to,cost\n${EDGES.map((edge) => Object.values(edge).join()).join("\n")}\n`;

export function workspace(files = {}) {
  const cwd = mkdtempSync(join(tmpdir(), "tree-admm-cli-"));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const write = (name, content) => {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), content.constructor === Object ? JSON.stringify(content) : content);
  };
  for (const [name, content] of Object.entries({ "ring.json": RING, ...files })) write(name, content);
  const words = (line) => (Array.isArray(line) ? line : line.split(" "));
  const run = (line, input = "") =>
    spawnSync(process.execPath, [CLI, ...words(line)], { cwd, input, encoding: "utf8", timeout: 100_000 });

  return {
    cwd,
    write,
    run,
    read: (name, encoding = "utf8") => readFileSync(join(cwd, name), encoding),
    list: () => readdirSync(cwd).sort(),

    result(line, status = 0) {
      const done = run([...words(line), "--json"]);
      expect(done.status, done.stderr).toBe(status);
      return JSON.parse(done.stdout);
    },

    /** The one line with which bad usage or input is refused. */
    refusal(line) {
      const { status, stdout, stderr } = run(line);
      expect({ status, stdout, stderr }).toEqual({
        status: 2,
        stdout: "",
        stderr: expect.stringMatching(/^tree-admm: .*\n$/),
      });
      return stderr.slice("tree-admm: ".length, -1);
    },

    /** Calls `act` on the process once its standard error matches the cue, and waits for its end. */
    actOn(line, cue, act, nodeFlags = []) {
      const child = spawn(process.execPath, [...nodeFlags, CLI, ...words(line)], {
        cwd,
        env: { ...process.env, TERM: "xterm" },
      });
      onTestFinished(() => void child.kill("SIGKILL"));
      const output = { stdout: "", stderr: "" };
      child.stdout.on("data", (chunk) => {
        output.stdout += chunk;
      });
      child.stderr.on("data", (chunk) => {
        const cued = cue.test(output.stderr);
        output.stderr += chunk;
        if (!cued && cue.test(output.stderr)) act(child);
      });
      return new Promise((done) => child.on("close", (status) => done({ status, ...output })));
    },
  };
}
