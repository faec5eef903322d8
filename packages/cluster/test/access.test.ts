import { connectionOptions } from "@tree-admm/cluster/nats";
import { describe, expect, it } from "vitest";
import { CheckpointSeal } from "../src/nats/checkpoint.js";

describe("connection options", () => {
  it.each([
    [{ url: "a.invalid:1" }, { servers: ["a.invalid:1"] }],
    [{ url: "nats://a.invalid:1, nats://[::1]:2/" }, { servers: ["a.invalid:1", "[::1]:2"] }],
    [{ url: "nats://ann:p%40ss@a.invalid:1" }, { servers: ["a.invalid:1"], user: "ann", pass: "p@ss" }],
    [
      { url: "nats://tok@a.invalid:1", user: "ann" },
      { servers: ["a.invalid:1"], token: "tok" },
    ],
    [
      { url: "tls://a.invalid:1", token: "tok" },
      { servers: ["a.invalid:1"], token: "tok", tls: {} },
    ],
  ])("reads %j", (access, options) => {
    expect(connectionOptions(access)).toEqual(options);
  });

  it.each([
    "",
    "http://ann:secret@a.invalid",
    "nats://ann:secret@",
    "nats://ann:12/secret@a.invalid",
    "nats://a:secret%@b",
  ])("refuses %j without repeating it", (url) => {
    expect(() => connectionOptions({ url })).toThrow(/^NATS: the URL must read(?!.*secret)/);
  });

  it("refuses a certificate without its key", () => {
    expect(() => connectionOptions({ url: "a.invalid:1", cert: "" })).toThrow("must be given together");
  });
});

describe("checkpoints", () => {
  const shares = [{ agent: 0, data: { cost: 3 } }];
  const seal = new CheckpointSeal("run", shares);
  const agents = [{ formatVersion: 1, note: "private", dual: Float64Array.of(0.1, Infinity) }];
  const checkpoint = { formatVersion: 1, agents, mail: { sequence: 4, unread: Uint8Array.of(1) } };
  const sealed = seal.close(checkpoint);

  it("open only with the same shares, in the same run, and undamaged", () => {
    expect(new CheckpointSeal("run", structuredClone(shares)).open(sealed)).toEqual(checkpoint);
    expect(Buffer.from(sealed).includes("private")).toBe(false);
    expect(new CheckpointSeal("run", [{ agent: 0, data: { cost: 4 } }]).open(sealed)).toBeNull();
    expect(new CheckpointSeal("other", shares).open(sealed)).toBeNull();
    for (const length of [0, 5, sealed.length - 1]) expect(seal.open(sealed.subarray(0, length))).toBeNull();
  });

  it("are refused when of a later format", () => {
    expect(() => seal.open(seal.close({ ...checkpoint, formatVersion: 2 }))).toThrow("reads version 1, not 2");
  });
});
