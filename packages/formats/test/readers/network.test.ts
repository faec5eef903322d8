import { buildResult, EdgeList } from "@tree-admm/core";
import { writeTreeCsv, writeTreeDot, writeTreeGraphml } from "@tree-admm/formats";
import { createModel } from "@tree-admm/models";
import { describe, expect, test } from "vitest";
import { load } from "../support.js";

/** The result that holds these edges. */
const resultOf = (instance, edges) =>
  buildResult(createModel(instance), {
    tree: EdgeList.of(edges),
    bound: 0,
    stop: "evaluated",
    iterations: 0,
    seconds: 0,
  });

const POINTS = "id,x,y,Load (kW)\nplant,0,0,\nmill,3,4,2.5\nfarm,3,0,1\n";
const EDGES = "from,to,cost,length,resistance,capacity\n1,2,5,7,0.5,\n2,3,6,8,,4\n";
const LOADS = [
  { node: "plant", load: 0 },
  { node: "mill", load: 2.5 },
  { node: "farm", load: 1 },
];

describe("columns of the network model", () => {
  test("are passed over with a hint unless it is asked for", async () => {
    const points = await load(POINTS, { root: "plant", hops: "2" });
    expect(points).toMatchObject({
      model: "hop",
      said: expect.stringMatching(/^[^\n]*"Load \(kW\)"; --model network would read them\n[^\n]*distances[^\n]*$/),
    });
    expect(points.loads).toBeUndefined();
    expect((await load(EDGES)).edges[0]).toEqual({ from: "1", to: "2", cost: 5 });
    const paired = await load(EDGES, { commodities: "from,to,demand\n1,3,9\n", hops: "2" });
    expect(paired.commodities).toEqual([{ from: "1", to: "3" }]);
  });

  test.each([
    [{ capacity: "3" }, {}],
    [{}, { model: "network" }],
    [{}, { columns: { load: "load (kw)" } }],
  ])("give loads under %j %j", async (flags, given) => {
    expect(await load(POINTS, { root: "plant", ...flags }, given)).toMatchObject({ model: "network", loads: LOADS });
  });

  test("give edges' keys and demands, and the root stands beside the commodities", async () => {
    const flags = { root: "1", commodities: "from,to,hops,demand\n1,3,,9\n2,3,1,\n" };
    const { edges, commodities, root } = await load(EDGES, flags, { model: "network" });
    expect(edges).toEqual([
      { from: "1", to: "2", cost: 5, length: 7, resistance: 0.5 },
      { from: "2", to: "3", cost: 6, length: 8, capacity: 4 },
    ]);
    expect(commodities).toEqual([
      { from: "1", to: "3", demand: 9 },
      { from: "2", to: "3", hops: 1 },
    ]);
    expect(root).toBe("1");
  });

  test("come from a graph's attributes", async () => {
    const gml = "graph [ node [ id 1 ] node [ id 2 demand 3 ] edge [ source 1 target 2 cost 4 capacity 9 r 255 ] ]";
    const { loads, edges } = await load(gml, {}, { model: "network" });
    expect([loads, edges]).toEqual([[{ node: "2", load: 3 }], [{ from: "1", to: "2", cost: 4, capacity: 9 }]]);
  });
});

test("a root replaces a hop file's commodities, unless a flag has a use for both", async () => {
  const text = JSON.stringify({
    edges: [{ from: "a", to: "b", cost: 1 }],
    commodities: [{ from: "a", to: "b" }],
    hops: 1,
  });
  for (const flags of [{}, { force: "1" }, { within: "spanning-tree" }]) {
    expect((await load(text, { root: "a", ...flags })).commodities).toBeUndefined();
  }
  expect(await load(text, { root: "a", capacity: "2" })).toMatchObject({
    model: "network",
    commodities: [{ to: "b" }],
  });
});

test("node and cable tables are read by their headers", async () => {
  const flags = { loads: "Name;Demand\n1;\n2.0;1,5\n", cables: "Type,Rating (MW),Price\nthin,4,1\nthick,9,1.7\n" };
  expect(await load(EDGES, flags)).toMatchObject({
    loads: [{ node: "2", load: 1.5 }],
    cables: [
      { name: "thin", capacity: 4, factor: 1 },
      { name: "thick", capacity: 9, factor: 1.7 },
    ],
  });
  expect((await load(EDGES, { loads: "node,kW\n3,2\n" }, { columns: { load: "kW" } })).loads).toEqual([
    { node: "3", load: 2 },
  ]);
});

const CVRP = `NAME : three\nTYPE : CVRP\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : EUC_2D\nCAPACITY : 5\nVEHICLES : 2
NODE_COORD_SECTION\n1 6 8\n2 0 0\n3 6 0\nDEMAND_SECTION\n1 4\n2 0\n3 2\nDEPOT_SECTION\n2\n-1\nEOF\n`;
const CM = " 3\n 0 5\n 7\n 5 0\n 9\n 7 9\n 0\n";

test("a CVRP file is a capacitated tree from its depot", async () => {
  const { said, ...instance } = await load(CVRP);
  expect(instance).toMatchObject({ model: "network", root: 2, capacity: 5 });
  expect(said).toMatch(/no part in the tree: VEHICLES/);
  expect(resultOf(instance, [0, 2]).objective).toBe(16);
  expect(resultOf(instance, [1, 2]).violations).toEqual(["edge 3 (2 to 3) carries 6; its capacity is 5"]);
});

test("a CM file counts its root, and its demands are a bare list", async () => {
  expect(await load(CM, { loads: " 8\n 6 \n", capacity: "10" })).toMatchObject({
    root: 3,
    edges: [{ cost: 5 }, { cost: 7 }, { cost: 9 }],
    loads: [
      { node: "1", load: 8 },
      { node: "2", load: 6 },
    ],
  });
});

test("SNDlib's demand values count only on request", async () => {
  const text = "NODES (\n a\n b\n)\nLINKS (\n l ( a b ) 40 0 2 30 ( )\n)\nDEMANDS (\n d ( a b ) 1 7.5 UNLIMITED\n)\n";
  expect((await load(text)).commodities).toEqual([{ from: "a", to: "b" }]);
  const { said: _, ...instance } = await load(text, {}, { model: "network" });
  expect(resultOf(instance, [0]).details.objectiveByTerm).toEqual({ edges: 30, routingCost: 15 });
});

test.each([
  [POINTS.replace("2.5", "-1"), { capacity: "3" }, /line 3: "Load \(kW\)" must be at least 0, not -1/],
  [EDGES, { loads: "node,load\n1,2\n7,1\n" }, /line 3: unknown node "7"/],
  [EDGES, { loads: "node,size\n1,2\n" }, /needs a column "load"/],
  [EDGES, { cables: "name,capacity,factor\n" }, /has a header but no rows/],
  [CM, { loads: "8\n" }, /has 1 numbers for 2 nodes/],
  [CVRP.replace("3 2\n", "3 -2\n"), {}, /line 14: a demand must be at least 0/],
  [CVRP.replace("\n2\n-1", "\n4\n-1"), {}, /line 16: nodes are 1 to 3, not 4/],
  [CVRP.replace(": 5", ": many"), {}, /line 5: CAPACITY must be a number/],
])("bad input %# names its place", (text, flags, message) => expect(load(text, flags)).rejects.toThrow(message));

test("a written tree has its flows and types, as text", async () => {
  const { said: _, ...instance } = await load(POINTS, { root: "plant", cables: 'name,capacity,factor\n"<a,b>",9,1\n' });
  const result = resultOf(instance, [1, 2]);
  expect(writeTreeCsv(result, instance)).toBe(
    'from,to,cost,row,flow,type\nplant,farm,3,2,3.5,"<a,b>"\nmill,farm,4,3,2.5,"<a,b>"\n',
  );
  expect(writeTreeGraphml(result, instance)).toContain(
    '<data key="flow">3.5</data><data key="type">&#60;a,b&#62;</data>',
  );
  expect(writeTreeDot(result, instance)).toContain('flow="3.5", type="<a,b>"');
});
