import { createSource, formatPlugins, fromGraphology, readInstance } from "@tree-admm/formats";
import Graph from "graphology";
import { describe, expect, it } from "vitest";
import { fixture, open, read, refusal, triples } from "../support.js";

describe("detection", () => {
  it.each([
    ["instance.json", "json"],
    ["node-link.json", "node-link"],
    ["network.graphml", "graphml"],
    ["network.gml", "gml"],
    ["sndlib.txt", "sndlib"],
    ["prizes.stp", "stp"],
    ["points.tsp", "tsplib"],
    ["capmst.txt", "capmst"],
    ["matrix.csv", "csv"],
    ["feeder.m", "matpower"],
    ["pandapower.json", "pandapower"],
  ])("knows %s by its content", async (name, format) => {
    expect((await open(fixture(name))).format).toBe(format);
  });

  it("tries a third party's format first, unless one is named", async () => {
    const mine = { name: "mine", description: "", detect: () => true, read: () => ({ model: "own" }) };
    const source = await createSource("", fixture("edges.csv"));
    const formats = [...formatPlugins, mine];
    expect((await readInstance(source, { formats })).instance).toEqual({ model: "own" });
    expect((await readInstance(source, { formats, format: "csv" })).instance.edges).toHaveLength(5);
  });

  it.each([
    ["", {}, "the file is empty"],
    ["hello", {}, "none of the known formats"],
    ["<html><body>a, b</body></html>", {}, "none of the known formats"],
    [Uint8Array.of(0x1f, 0x8b, 8, 0), {}, "gzip"],
    [Uint8Array.of(0xd0, 0xcf, 0x11, 0xe0, 0xa1), {}, "old .xls"],
    ["{}", { format: "yaml" }, 'unknown format "yaml"'],
    ["{}", { cost: "km" }, "--cost does not apply to the json format"],
    ["from,to\na,b", { sheet: "one" }, "--sheet does not apply to the csv format"],
    [fixture("points.tsp"), { directed: true }, "undirected graph"],
  ])("says why it cannot read case %#", async (content, options, message) => {
    expect(await refusal(content, options)).toContain(message);
  });
});

describe("JSON", () => {
  it("keeps the instance, without the key for editors", async () => {
    const text = fixture("instance.json");
    expect(await read(text.replace("{", '{"$schema": "hop.json",'))).toEqual(JSON.parse(text));
  });

  it.each([
    ['{\n "a": 1\n "b": 2}', 'line 3, column 2: expected a comma or } in JSON, not "\\"b\\""'],
    ['{"a": [1, 2,]}', "line 1, column 13: JSON takes no comma before ]"],
    ['{"a": NaN}', 'line 1, column 7: expected a value in JSON, not "NaN"'],
    ["// note\n{}", "line 1, column 1: JSON has no comments"],
    ['{"a": "b\n}', "line 1, column 7: the closing quote is missing"],
    ['{"a": 1', "line 1, column 8: expected a comma or } in JSON, not the end of the file"],
    ['{"edges": [{"cost": 1,\r\n "c\\u006fst": 2}]}', 'line 2, column 2: the key "cost" is given twice'],
    [
      '{"edges": [{"from": 9007199254740993}]}',
      "edges[0].from: a number this large loses digits; put the id in quotes",
    ],
    ['{"status": "optimal", "objective": 1}', "this is a result, not an instance"],
  ])("names the place and cause in %j", async (text, message) => {
    expect(await refusal(text)).toBe(message);
  });
});

describe("graphs with attributes", () => {
  const alps = {
    formatVersion: 1,
    model: "hop",
    name: "Alps",
    nodes: ["Köln", "Zürich", "Genève"],
    edges: [
      { from: "Köln", to: "Zürich", cost: 1.5 },
      { from: "Zürich", to: "Genève", cost: 2 },
    ],
    positions: [
      { node: "Köln", x: 0, y: 1 },
      { node: "Zürich", x: 2, y: 3 },
      { node: "Genève", x: 4, y: 5 },
    ],
  };
  const gml = (nodes, edge = "") =>
    `graph [\n${nodes.map((node, i) => `node [ id ${i} ${node} ]\n`).join("")}edge [ source 0 target 1 ${edge} ] ]`;

  it("are the same in every format", async () => {
    expect(await read(fixture("network.graphml"))).toEqual(alps);
    expect(await read(fixture("node-link.json"))).toEqual(alps);
    expect(await read(fixture("network.gml"), { nodeId: "label" })).toEqual(alps);
    const graph = new Graph({ type: "undirected" });
    graph.setAttribute("name", "Alps");
    for (const { node, x, y } of alps.positions) graph.addNode(node, { x, y });
    for (const { from, to, cost } of alps.edges) graph.addEdge(from, to, { km: 9, toll: cost });
    expect(fromGraphology(graph, { cost: "toll" })).toEqual(alps);
  });

  it("take graphology's directions from its edges", () => {
    const graph = new Graph();
    graph.mergeEdge("a", "b");
    expect(fromGraphology(graph).directed).toBe(true);
    graph.mergeUndirectedEdge("b", "c");
    expect(() => fromGraphology(graph)).toThrow("edges[1]: directed and undirected edges cannot be mixed");
  });

  it.each([
    [["", ""], "weight 3 cost 4", {}, 4, 'the costs are "cost"'],
    [["x 0 y 0", "x 3 y 4"], "speed 9", {}, 5, "straight-line"],
    [["x 0 y 0", "x 3 y 4"], "weight 9", { cost: "distance" }, 5, "straight-line"],
    [["Longitude 170 Latitude 0", "Longitude -100 Latitude 0"], "", {}, 10_007.557, "great-circle"],
    [["lon 20 lat 60", "lon -160 lat 60"], "", {}, 6671.705, "great-circle"],
    [["", ""], "speed 9", {}, 1, 'every edge costs 1; --cost can pick one of "speed"'],
  ])("say where the costs come from: %j, %s", async (nodes, edge, options, cost, warning) => {
    const { instance, warnings } = await open(gml(nodes, edge), options);
    expect(instance.edges[0].cost).toBeCloseTo(cost, 2);
    expect(warnings).toEqual([expect.stringContaining(warning)]);
  });

  it.each([
    [gml(["x 0 y 0", ""]), {}, 'these nodes lack coordinates: "1"'],
    [gml(["", ""], "km 2"), { cost: "miles" }, 'no edge attribute or column "miles"; the file has "km"'],
    [gml(["", ""], 'cost "high"'), {}, 'line 4: the edge from "0" to "1" has "high" as its "cost"'],
    [gml(["", ""], "cost 1 cost 2"), {}, 'line 4: the edge from "0" to "1" has several values as its "cost"'],
    [gml([""]), {}, 'line 3: an edge names the unknown node "1"'],
    [gml(['label "a"', 'label "a"']), { nodeId: "label" }, 'line 3: two nodes have the label "a"'],
    [gml(["lon 0 lat 0", "lon 50 lat 120"]), {}, 'node "1" is not on Earth'],
    [
      fixture("network.graphml").replace("<default>2</default>", ""),
      {},
      'line 12: the edge from "Zürich" to "Genève" has no "weight"',
    ],
    [
      fixture("network.graphml").replace('"Genève"/>', '"Genève" directed="true"/>'),
      {},
      "line 12: directed and undirected",
    ],
    [fixture("network.graphml").replace("</node>", "<graph/></node>"), {}, "line 9: nested graphs"],
    [fixture("network.graphml").replace("</node>", ""), {}, "line 10: a node must stand directly in a graph"],
    [fixture("node-link.json").replace("directed", "directd"), {}, 'unknown key "directd"'],
  ])("refuse case %#", async (text, options, message) => {
    expect(await refusal(text, options)).toContain(message);
  });

  it("take nodes by position, or as tuples", async () => {
    const links = (source, target) => [{ source, target, weight: 2 }];
    expect(triples(await read(JSON.stringify({ nodes: [{}, {}], links: links(1, 0) })))).toEqual([[1, 0, 2]]);
    const grid = { nodes: [{ id: [0, 0], model: "x" }, { id: [0, 1] }], edges: links([0, 0], [0, 1]) };
    expect(triples(await read(JSON.stringify(grid)))).toEqual([["[0,0]", "[0,1]", 2]]);
  });
});

describe("SNDlib", () => {
  it("makes commodities of the demands, and says which cost it uses", async () => {
    const { instance, warnings } = await open(fixture("sndlib.txt"));
    expect(instance.edges.map(({ cost }) => cost)).toEqual([30, 20.5]);
    expect(instance.commodities).toEqual([
      { from: "Köln", to: "Genève", hops: 2 },
      { from: "Köln", to: "Zürich" },
    ]);
    expect(instance.geographic).toBe(true);
    expect(warnings[0]).toContain("each link costs its module_cost");
    expect(warnings[1]).toContain("admissible paths are not used");
  });

  it("takes another cost, and refuses a demand's unknown node", async () => {
    expect((await read(fixture("sndlib.txt"), { cost: "routing_cost" })).edges.map(({ cost }) => cost)).toEqual([5, 6]);
    expect(await refusal(fixture("sndlib.txt").replace("D2 ( Köln", "D2 (Bonn"))).toBe('line 18: unknown node "Bonn"');
  });
});

describe("Steiner files", () => {
  const text = fixture("prizes.stp");

  it("keep the edges' order, the prizes, the root and a node without edges", async () => {
    const instance = await read(text);
    expect(triples(instance)).toEqual([
      [3, 1, 2.5],
      [1, 2, 0],
      [2, 4, 7],
    ]);
    expect(instance).toMatchObject({ model: "steiner", name: "Köln", nodes: [1, 2, 3, 4, 5], root: 1, terminals: [2] });
    expect(instance.prizes).toEqual([
      { node: 3, prize: 4.5 },
      { node: 4, prize: 6 },
    ]);
  });

  it.each([
    ["E 2 4 7\n", "", "the file declares 3 edges but lists 2"],
    ["E 2 4 7", "E 2 6 7", "line 13: nodes are 1 to 5, not 6"],
    ["E 1 2 0", "E 1 2", "line 12: the line ends where a cost should follow"],
    ["E 1 2 0", "A 1 2 0", "line 12: the graph has arcs"],
    ["Coordinates", "MaximumDegrees", "does not cover"],
  ])("refuse %j as %j", async (good, bad, message) => {
    expect(await refusal(text.replace(good, bad))).toContain(message);
  });
});

describe("capmst", () => {
  it("roots the last node, and takes the smaller of two entries", async () => {
    const { instance, warnings } = await open(fixture("capmst.txt"));
    expect(instance.root).toBe(4);
    expect(triples(instance)).toEqual([
      [1, 2, 4],
      [1, 3, 6],
      [1, 4, 9],
      [2, 3, 2],
      [2, 4, 8],
      [3, 4, 3],
    ]);
    expect(warnings).toEqual([expect.stringContaining("asymmetric")]);
  });

  it("refuses a matrix that is cut short or goes on", async () => {
    expect(await refusal("1\n0 1 1 ")).toContain("the file ends where an entry of the 2 × 2 matrix should follow");
    expect(await refusal("1\n0 1 1 0\n5")).toBe("line 3: the file goes on after its 2 × 2 matrix");
  });
});
