import { readdirSync } from "node:fs";
import { createSource } from "@tree-admm/formats";
import { describe, expect, it } from "vitest";
import { fixture, open, read, refusal } from "../support.js";

const utf16 = (text) => Buffer.from(text, "utf16le");
const WAYS = {
  "a byte-order mark": (text) => Buffer.from(`\ufeff${text}`),
  "UTF-16": (text) => utf16(`\ufeff${text}`),
  "big-endian UTF-16": (text) => utf16(`\ufeff${text}`).swap16(),
  "UTF-16 without a mark": utf16,
  "a code page": (text) => Buffer.from(text, "latin1"),
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  "empty lines": (text) => `\n\n${text.replace(/(?<!\.\.\.)\n/g, "\n\n")}`,
  "stray spaces": (text) => text.replaceAll("\n", "  \n "),
  "no last line break": (text) => text.trimEnd(),
};

describe.each(readdirSync(new URL("../fixtures", import.meta.url)))("%s", (name) => {
  it.each(Object.keys(WAYS))("reads the same with %s", async (way) => {
    expect(await read(WAYS[way](fixture(name)))).toEqual(await read(fixture(name)));
  });
});

it.each(["points.tsp", "prizes.stp", "capmst.txt", "edges.csv"])("reads %s in any letter case", async (name) => {
  const costs = async (text) => (await read(text)).edges.map(({ cost }) => cost);
  expect(await costs(fixture(name).toLowerCase())).toEqual(await costs(fixture(name)));
  expect(await costs(fixture(name).toUpperCase())).toEqual(await costs(fixture(name)));
});

const listWith = (hex) =>
  Buffer.concat([Buffer.from("from,to,cost\n"), Buffer.from(hex, "hex"), Buffer.from(",b,1\n")]);

it.each([
  ["windows-1252", "439c75722080", "Cœur €"],
  ["windows-1250", "a3f3649f", "Łódź"],
  ["windows-1251", "cdeee2eef1e8e1e8f0f1ea20e820cceef1eae2e0", "Новосибирск и Москва"],
])("guesses %s, and says so", async (encoding, hex, name) => {
  const { instance, warnings } = await open(listWith(hex));
  expect(instance.edges[0].from).toBe(name);
  expect(warnings).toEqual([expect.stringContaining(`line 2 is not UTF-8, so the file was read as ${encoding}`)]);
});

it("takes the encoding from the caller or from an XML declaration", async () => {
  expect((await read(listWith("d9"), { encoding: "windows-1253" })).edges[0].from).toBe("Ω");
  const xml = Buffer.from('<?xml version="1.0" encoding="ISO-8859-7"?><a>\xd9</a>', "latin1");
  expect((await createSource("", xml)).text).toContain("Ω");
  expect(await refusal(listWith("d9"), { encoding: "klingon" })).toBe('unknown encoding "klingon"');
});

it("does not take damaged UTF-8 for a code page", async () => {
  expect(await refusal(listWith("c3b6c3bcff"))).toContain("line 2: a byte here is not valid utf-8");
});
