import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Random } from "@tree-admm/core";
import { expect } from "vitest";
import { Child } from "../../../cluster/test/support/child.js";
import { scratchFolder } from "../../../cluster/test/support/nats-server.js";

const BIN = fileURLToPath(new URL("../../bin/tree-admm.js", import.meta.url));
const NO_LOGIN = { NATS_USER: "", NATS_PASSWORD: "", NATS_TOKEN: "" };

export const start = (args, env = {}) =>
  new Child(process.execPath, [BIN, ...args.map(String)], { ...NO_LOGIN, ...env });

export async function finish(child) {
  return { code: await child.ended, stdout: child.stdout, stderr: child.stderr };
}

export const run = (...args) => finish(start(args));

export async function resultOf(child, code = 0) {
  expect(await child.ended, child.stderr).toBe(code);
  return JSON.parse(child.stdout);
}

export const startSolve = (...args) => start(["solve", ...args, "--json"]);
export const solve = (...args) => resultOf(startSolve(...args));
export const startAgent = ({ url }, ...args) => start(["agent", "--nats", url, ...args]);

/** Agents alone, in lockstep, for a fixed number of iterations. */
export const lockstep = (iterations) => [
  "--distributed",
  "--no-polish",
  "--restarts",
  1,
  "--tolerance",
  0,
  "--max-iterations",
  iterations,
];

/** What must not depend on the transport. Resent messages make the traffic differ. */
export function outcome({
  edges,
  objective,
  stop,
  iterations,
  distributed: { agents, disagreement, residual, agreed },
}) {
  return { edges, objective, stop, iterations, agents, disagreement, residual, agreed };
}

export function writeScratch(name, content) {
  const file = join(scratchFolder(), name);
  writeFileSync(file, typeof content === "string" ? content : JSON.stringify(content));
  return file;
}

/** A complete graph whose cheapest tree is a path, which the hop limit rules out. */
export function hopFile(seed = 1, size = 8) {
  const random = new Random(seed);
  const nodes = Array.from({ length: size }, (_, i) => `n${i}`);
  const edges = nodes.flatMap((from, i) =>
    nodes.slice(i + 1).map((to, step) => ({ from, to, cost: (step === 0 ? 1 : 3) + random.next() })),
  );
  const commodities = [0, 1, 2].map((i) => ({ from: nodes[i], to: nodes.at(-1 - i) }));
  return writeScratch("instance.json", { model: "hop", nodes, edges, hops: 2, commodities });
}

/** The paths of an instance's shares. */
export async function splitInto(file, agents) {
  const folder = join(scratchFolder(), "shares");
  expect(await run("split", file, "--out", folder, "--agents", agents)).toMatchObject({ code: 0 });
  return { folder, shares: Array.from({ length: agents }, (_, agent) => join(folder, `agent-${agent}.json`)) };
}
