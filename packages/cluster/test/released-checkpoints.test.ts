import { readFileSync } from "node:fs";
import { Agent, agentSettings, consensusResult, parseShare } from "@tree-admm/core/consensus";
import { agentPlugins } from "@tree-admm/models/agents";
import { loadBackend } from "@tree-admm/qp-backends/native";
import { describe, expect, it } from "vitest";
import { unpackBatch } from "../src/agents/batch.js";
import { CheckpointSeal } from "../src/nats/checkpoint.js";

const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url));

/** Every path of keys in a value, with the places in lists left out. */
function keyPaths(value, path = "") {
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return [path];
  if (Symbol.iterator in value) return [path, ...[...value.values()].flatMap((item) => keyPaths(item, `${path}[]`))];
  return Object.entries(value).flatMap(([key, item]) => keyPaths(item, `${path}.${key}`));
}

const backend = await loadBackend();
const names = [
  ...["hop", "hop-async", "hop-rooted", "radial"].map((name) => `08742c5/${name}`),
  ...["hop", "radial", "network", "quadratic"].map((name) => `df44f93/${name}`),
];

// Each was taken in the middle of a run, and is sealed as a host stores it on a NATS server.
describe.each(names)("the released checkpoint %s", (name) => {
  const { run, options, result, ...stored } = JSON.parse(fixture(`${name}.json`).toString());
  const shares = stored.shares.map(parseShare);
  const environment = name.endsWith("quadratic") ? { backend } : {};
  const open = () => new CheckpointSeal(run, shares).open(fixture(`${name}.checkpoint`));
  const restore = ({ agents }) =>
    shares.map((share, i) => new Agent(share, agentSettings(options), agentPlugins, environment, agents[i]));

  it("holds the host's position in its messages", () => {
    const { mail } = open();
    expect(mail.sequence).toBe(41);
    expect(unpackBatch(mail.unread)).toEqual([{ to: [0, 1], bytes: Uint8Array.of(7, 8, 9) }]);
  });

  it("is written again in the same form", () => {
    const again = restore(open()).map((agent) => agent.checkpoint());
    expect(new Set(keyPaths(again))).toEqual(new Set(keyPaths(open().agents)));
  });

  it("goes on to the result of that release", () => {
    const agents = restore(open());
    expect(agents[0].round).toBe(stored.sweeps);
    for (let sweep = 0; sweep < 5000; sweep++) {
      for (const agent of agents) agent.step((to, bytes) => agents[to].receive(bytes));
    }
    const reports = agents.map((agent) => agent.report());
    expect(consensusResult(shares[0], reports, { seconds: 0 })).toMatchObject({
      ...result,
      objective: expect.closeTo(result.objective, 9),
      distributed: { dropped: 0, agreed: shares.length },
    });
  });
});
