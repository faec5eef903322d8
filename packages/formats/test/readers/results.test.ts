import { createSource, readResult } from "@tree-admm/formats";
import { jsonSchema } from "@tree-admm/formats/json-schema";
import { solve } from "@tree-admm/models";
import { generateRandomGraph } from "@tree-admm/models/hop";
import Ajv from "ajv/dist/2020.js";
import { describe, expect, it } from "vitest";
import { fixture, read } from "../support.js";

const saved = async (result) => readResult(await createSource("", JSON.stringify(result)));
const conforms = (kind, data) => new Ajv({ allowUnionTypes: true }).validate(jsonSchema(kind), data);

const graph = generateRandomGraph({ nodes: 12, density: 0.5, commodities: 5, hops: 2, seed: 1 });
const result = await solve(graph, { preset: "paper", formulation: "path", maxIterations: 5 });

describe("a saved result", () => {
  it("comes back as it was", async () => {
    expect(result.admm).toBeDefined();
    expect(await saved(result)).toEqual(result);
    const unsettled = { ...result, admm: { ...result.admm, residual: Infinity } };
    expect(await saved(unsettled)).toEqual(unsettled);
  });

  it.each([
    [{ edges: [{ row: 0, from: 1, to: 2 }] }, "edges[0].row: must be at least 1, not 0"],
    [{ formatVersion: 2 }, "formatVersion: this release reads version 1, not 2"],
    [{ objectve: 1 }, 'unknown key "objectve"'],
    [{ status: undefined }, "this is not a result"],
  ])("is refused with %j", async (change, message) => {
    await expect(saved({ ...result, ...change })).rejects.toThrow(message);
  });
});

it.each([
  ["hop", () => read(fixture("sndlib.txt"))],
  ["steiner", () => read(fixture("prizes.stp"))],
  ["sensor", () => read(fixture("sensors.csv"))],
  ["radial", () => read(fixture("feeder.m"))],
  ["quadratic", () => ({ model: "quadratic", edges: [{ from: "a", to: "b", cost: 1 }] })],
  ["result", () => result],
])("the JSON Schema %s takes its own kind, and no stray key", async (kind, sample) => {
  const data = await sample();
  expect(conforms(kind, data)).toBe(true);
  expect(conforms(kind, { ...data, stray: 1 })).toBe(false);
});
