import { createGraph } from "@tree-admm/core";
import { solve } from "@tree-admm/models";
import { describe, expect, it } from "vitest";
import { read, triples, workbook } from "../support.js";

const lines = (items, textOf) => items.map(textOf).join("\n");

/** One graph in each format that can name its nodes. */
const WRITERS = {
  json: ({ nodes, edges, directed }) =>
    JSON.stringify({ model: "hop", directed, nodes, edges: edges.map(([from, to, cost]) => ({ from, to, cost })) }),
  "node-link": ({ nodes, edges, directed }) =>
    JSON.stringify({
      directed,
      nodes: nodes.map((id) => ({ id })),
      links: edges.map(([source, target, weight]) => ({ source, target, weight })),
    }),
  graphml: ({ nodes, edges, directed }) => `<graphml><key id="w" for="edge" attr.name="weight"/>
    <graph edgedefault="${directed ? "" : "un"}directed">${lines(nodes, (id) => `<node id="${id}"/>`)}
    ${lines(edges, ([a, b, cost]) => `<edge source="${a}" target="${b}"><data key="w">${cost}</data></edge>`)}
    </graph></graphml>`,
  gml: ({
    nodes,
    edges,
    directed,
  }) => `graph [ directed ${directed ? 1 : 0} ${lines(nodes, (id) => `node [ id "${id}" ]`)}
    ${lines(edges, ([a, b, cost]) => `edge [ source "${a}" target "${b}" weight ${cost} ]`)} ]`,
  sndlib: ({ nodes, edges }) =>
    `NODES (\n${nodes.join("\n")}\n)\nLINKS (\n${lines(edges, ([a, b, cost]) => `L ( ${a} ${b} ) 0 0 0 ${cost} ( )`)}\n)`,
  csv: ({ edges, directed }) =>
    `source,target,weight,type\n${lines(edges, (edge) => `${edge},${directed ? "D" : "Und"}irected`)}`,
  xlsx: ({ edges, directed }) =>
    workbook({ Links: [["from", "to", "cost", "directed"], ...edges.map((edge) => [...edge, directed ? 1 : 0])] }),
};

describe.each(Object.keys(WRITERS))("%s", (format) => {
  const through = (edges, more = {}) =>
    read(WRITERS[format]({ nodes: [...new Set(edges.flatMap((edge) => edge.slice(0, 2)))], edges, ...more }));

  it("keeps an edge that costs 0 or 1e-12", async () => {
    const edges = [
      ["a", "b", 0],
      ["b", "c", 1e-12],
      ["a", "c", 5],
    ];
    expect(triples(await through(edges))).toEqual(edges);
  });

  it("keeps ids as they are written", async () => {
    const edges = [
      ["007", "7", 1],
      ["1e3", "1000", 2],
      ["__proto__", "constructor", 3],
      ["1.0", "1", 4],
    ];
    const instance = await through(edges);
    expect(triples(instance)).toEqual(edges);
    expect(createGraph(instance).nodeCount).toBe(8);
  });

  it("finds the same cost in any order of parallel edges", async () => {
    const edges = [
      ["a", "b", 5],
      ["b", "a", 2],
      ["a", "b", 9],
    ];
    for (const order of [edges, edges.toReversed(), [edges[1], edges[0], edges[2]]]) {
      const instance = await through(order);
      expect(triples(instance)).toEqual(order);
      expect((await solve(instance)).objective).toBe(2);
    }
  });

  if (format !== "csv" && format !== "xlsx")
    it("keeps a node without edges", async () => {
      expect((await through([["a", "b", 1]], { nodes: ["a", "alone", "b"] })).nodes).toEqual(["a", "alone", "b"]);
    });

  if (format !== "sndlib")
    it("keeps the direction", async () => {
      expect((await through([["b", "a", 1]], { directed: true })).directed).toBe(true);
      expect((await through([["b", "a", 1]], { directed: false })).directed).toBeFalsy();
    });
});

it.each([
  ['"comodities": []', 'unknown key "comodities"'],
  ['"__proto__": {"hops": 1}', 'unknown key "__proto__"'],
  ['"hops": 1, "commodities": [{"from": "a", "to": "z"}]', 'commodities[0].to: unknown node "z"'],
])("does not pass over %s", async (fields, message) => {
  const text = `{"model": "hop", "edges": [{"from": "a", "to": "b", "cost": 1}], ${fields}}`;
  await expect(read(text).then((instance) => solve(instance))).rejects.toThrow(message);
});
