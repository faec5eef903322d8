import { InfeasibleError, InputError } from "@tree-admm/core";
import { projectionConformance } from "@tree-admm/core/testing";
import { expect, it } from "vitest";

const atMostOne = (point) => point.reduce((sum, entry) => sum + entry, 0) <= 1;

function takeLightest(weights, out) {
  if (weights.some(Number.isNaN)) throw new InputError("NaN");
  out.fill(0);
  if (Math.min(...weights) < 0) out[weights.indexOf(Math.min(...weights))] = 1;
  return true;
}

/** The sets of at most one edge, with some parts replaced. */
const pluginWith = (parts) => ({
  name: "one-edge",
  description: "At most one edge",
  exact: true,
  prepare: (graph) => ({ size: graph.edgeCount, exact: true, project: takeLightest, contains: atMostOne, ...parts() }),
});

function faultsOf(plugin) {
  return projectionConformance(plugin, { isMember: atMostOne, graphs: 8 }).flatMap(({ run }) => {
    try {
      run();
      return [];
    } catch (error) {
      return [error.message];
    }
  });
}

const andThen = (spoil) => ({ project: (weights, out) => takeLightest(weights, out) && spoil(weights, out) !== false });

it("passes a sound projection", () => {
  expect(faultsOf(pluginWith(() => ({})))).toEqual([]);
});

it.each([
  ["is not in its set", () => andThen((_, out) => out.fill(1))],
  ["is lighter", () => andThen((_, out) => out.fill(0))],
  ["only an approximate projection may", () => andThen(() => false)],
  ["changed the caller's weights", () => andThen((weights) => weights.fill(0))],
  ["entries that are not 0 or 1", () => ({ project: () => true })],
  ["took a NaN weight", () => ({ project: () => true })],
  ["should be false", () => ({ contains: () => true })],
  ["claims to be exact", () => ({ exact: false })],
  [
    "another time",
    () => {
      let calls = 0;
      return andThen((_, out) => calls++ > 0 && out.fill(0));
    },
  ],
  [
    "calls its set empty",
    () => {
      throw new InfeasibleError("empty");
    },
  ],
])("reports a projection of which it holds: %s", (fault, parts) => {
  expect(faultsOf(pluginWith(parts)).join("\n")).toContain(fault);
});
