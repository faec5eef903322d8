import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { createProgram } from "../../src/program.js";

const optionsOf = (command) => [...command.options, ...command.commands.flatMap(optionsOf)];

it("has every flag in the manual", () => {
  const manual = ["cli", "formats", "maps", "cluster", "distributed"]
    .map((page) => readFileSync(`docs/${page}.md`, "utf8"))
    .join();
  const mentioned = new Set(manual.match(/--[a-z-]+/g));
  const missing = optionsOf(createProgram()).filter(({ long, short }) => !mentioned.has(long) && !mentioned.has(short));
  expect(missing.map(({ long }) => long)).toEqual([]);
});
