import { check } from "@tree-admm/core";
import { createModel } from "@tree-admm/models";
import { renderNetworkSvg, renderReport, TraceRecorder } from "@tree-admm/report";
import { describe, expect, test } from "vitest";
import { feeder, ring, solved } from "./runs.js";

const names = [..."abcdef"];
const pathOf = (svg, kind) => svg.match(new RegExp(`class="${kind}" d="([^"]*)"`))?.[1] ?? "";
const starts = (path) => Array.from(path.matchAll(/M([\d.]+) ([\d.]+)/g), ([, x, y]) => [Number(x), Number(y)]);
const pair = (positions, rest = {}) => ({
  model: "hop",
  edges: positions.slice(1).map((_, to) => ({ from: to, to: to + 1, cost: 1 })),
  positions: positions.flatMap((place, node) => (place ? { node, x: place[0], y: place[1] } : [])),
  ...rest,
});

describe("the picture", () => {
  test("keeps the coordinates' proportions, with north up", async () => {
    const svg = renderNetworkSvg(
      await solved(
        pair([
          [0, 0],
          [40, 0],
          [40, 10],
        ]),
      ),
    );
    const [a, b, c] = starts(pathOf(svg, "nodes plain"));
    expect((b[0] - a[0]) / (b[1] - c[1])).toBeCloseTo(4, 3);
  });

  test("shrinks longitudes and crosses the date line", async () => {
    const svg = renderNetworkSvg(
      await solved(
        pair(
          [
            [179, 59.5],
            [-179, 59.5],
            [-179, 60.5],
          ],
          { geographic: true },
        ),
      ),
    );
    const [a, b, c] = starts(pathOf(svg, "nodes plain"));
    expect((b[0] - a[0]) / (b[1] - c[1])).toBeCloseTo(1, 3);
  });

  test("places a node without coordinates between its neighbours, and says so", async () => {
    const svg = renderNetworkSvg(await solved(pair([[0, 0], null, [100, 0]])));
    const [a, b, c] = starts(pathOf(svg, "nodes plain"));
    expect(Math.abs(b[0] - (a[0] + c[0]) / 2)).toBeLessThan((c[0] - a[0]) / 10);
    expect(svg).toContain("Those without any (1)");
  });

  test("shows a feeder's changed switches apart from the others", async () => {
    const svg = renderNetworkSvg(await solved(feeder));
    expect(["chosen", "closed", "opened"].map((kind) => starts(pathOf(svg, `edges ${kind}`)).length)).toEqual([
      2, 1, 1,
    ]);
  });
});

describe("the page", () => {
  test.each([
    ["one node", { model: "hop", nodes: ["a"], edges: [] }],
    [
      "nodes at one spot",
      pair([
        [1, 1],
        [1, 1],
        [1, 1],
      ]),
    ],
    ["a proof of infeasibility", { model: "hop", nodes: ["a", "b", "c"], edges: [{ from: "a", to: "b", cost: 1 }] }],
    [
      "zero costs and a self-loop",
      {
        model: "hop",
        edges: [
          { from: 1, to: 2, cost: 0 },
          { from: 2, to: 2, cost: 0 },
        ],
      },
    ],
    ["arcs", ring(names, { directed: true, root: "a", commodities: undefined, hops: 5 })],
    [
      "a Steiner tree of one node",
      {
        model: "steiner",
        edges: [{ from: 1, to: 2, cost: 9 }],
        prizes: [
          { node: 1, prize: 2 },
          { node: 2, prize: 1 },
        ],
      },
    ],
    ["a feeder", feeder],
  ])("has only finite numbers for %s", async (_, instance) => {
    const input = await solved(instance);
    const page = renderReport(input).split("<script>")[0];
    expect(page).not.toMatch(/NaN|Infinity|undefined|\[object/);
    expect(page).toContain(`<dd>${input.result.status}</dd>`);
  });

  test("lists the violations of a checked result, even one with a cycle", async () => {
    const input = await solved(ring(names));
    const tighter = createModel(ring(names, { hops: 2 }));
    expect(renderReport({ ...input, result: check(tighter, input.result) })).toContain("takes 3 hops; the limit is 2");
    const edges = [...input.result.edges, { row: 6, from: "f", to: "a" }];
    expect(renderReport({ ...input, result: check(tighter, { edges }) })).toContain("6 of 6 edges chosen");
  });

  test("charts the disagreement only if there is one, with 0 on a line of its own", async () => {
    const input = await solved(ring(names));
    expect(renderReport(input)).not.toContain("disagreement");
    const trace = [50, 0.2, 0].map((disagreement, iteration) => ({ ...input.trace[0], iteration, disagreement }));
    const chart = renderReport({ ...input, trace })
      .split("<h2>The agents")[1]
      .split("</figure>")[0];
    expect(Array.from(chart.matchAll(/text-anchor="end">([^<]*)/g), ([, tick]) => tick)).toEqual([
      "100",
      "10",
      "1",
      "0.1",
      "0",
    ]);
  });

  test("reads nothing but positions from a model that it does not know", async () => {
    const input = await solved(ring(names));
    const foreign = { model: "mine", details: { routes: 7, sensors: "all" } };
    const page = renderReport({
      ...input,
      instance: { model: "mine", buses: 3 },
      result: { ...input.result, ...foreign },
    });
    expect(page).toContain("Chosen edges");
  });
});

test("a long trace is thinned evenly and keeps both ends", () => {
  const recorder = new TraceRecorder();
  for (let iteration = 0; iteration <= 100_001; iteration++)
    for (const seconds of [0, 1]) recorder.record({ iteration, seconds });
  const iterations = recorder.events.map(({ iteration }) => iteration);
  expect(iterations.length).toBeLessThanOrEqual(2000);
  expect([iterations[0], iterations.at(-1)]).toEqual([0, 100_001]);
  expect(new Set(iterations.slice(1, -1).map((iteration, i) => iteration - iterations[i]))).toEqual(new Set([64]));
});
