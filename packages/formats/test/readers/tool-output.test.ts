// Tables and graphs as pandas, R, NumPy, NetworkX, yEd, Cytoscape and Gephi write them.

import { createSource, readCommodities } from "@tree-admm/formats";
import { describe, expect, it } from "vitest";
import { fixture, open, read, refusal, triples, workbook } from "../support.js";

const PATH = [
  ["1", "2", 4],
  ["2", "3", 1.5],
];
const KM_PER_DEGREE = (6371.0088 * Math.PI) / 180;
const said = async (content, options) => (await open(content, options)).warnings.join("\n");
const costs = async (content, options) => (await read(content, options)).edges.map(({ cost }) => cost);

describe("edge lists", () => {
  it.each([
    ["ids that went through floats", "source,target,weight\n1,2.0,4\n2,3.0,1.5\n", /"2" and "2.0" are read as one/],
    ["numpy.savetxt", "1.000e+00 2.000e+00 4.000e+00\n2.000e+00 3.000e+00 1.500e+00\n", /no header/],
    ["pandas without names", "0,1,2\n1,2,4.0\n2,3,1.5\n", /0,1,2, is read as a header; --first-row data/],
    ["pandas with its index", ",0,1,2\n0,1,2,4.0\n1,2,3,1.5\n", /as a header/],
    ["write.table", '"from" "to" "weight"\n"1" "1" "2" 4\n"2" "2" "3" 1.5\n', /^$/],
    ["write.table without quotes", "from to weight\n1 1 2 4\n2 2 3 1.5\n", /^$/],
    ["write.table without names", '"V1" "V2" "V3"\n"1" 1 2 4\n"2" 2 3 1.5\n', /as a header/],
    ["a line of counts", "3 2\n1 2 4\n2 3 1.5\n", /counts, 3 nodes and 2 edges; --first-row data/],
    ["a size line", "3 3 2\n1 2 4\n2 3 1.5\n", /counts/],
    ["quoted commas between spaces", 'u v cost years\n1 2 4 "1, 2"\n2 3 1.5 "3, 4"\n', /^$/],
    ["loose names", "from town,to town,cost\n1,2,4\n2,3,1.5\n", /"from town" is read as "from"; --columns/],
  ])("reads %s", async (_, content, warning) => {
    expect(triples(await read(content))).toEqual(PATH);
    expect(await said(content)).toMatch(warning);
  });

  it("keeps section numbers apart, and says so", async () => {
    const content = "from,to\n2,2.1\n2.1,2.0\n";
    expect(triples(await read(content))).toEqual([
      ["2", "2.1", 1],
      ["2.1", "2.0", 1],
    ]);
    expect(await said(content)).toMatch(/"2" and "2.0" look alike/);
  });

  it("keeps the nodes that only the counts mention", async () => {
    expect((await read("4 2\n0 1\n1 3\n")).nodes).toEqual(["0", "1", "2", "3"]);
  });

  it("lets --first-row settle a first row that could be an edge", async () => {
    expect(await costs("0,1,2\n1,2,3\n")).toEqual([2, 3]);
    expect(await said("0,1,2\n1,2,3\n")).toMatch(/could be a header; --first-row header/);
    expect(await costs("0,1,2\n1,2,3\n", { firstRow: "header" })).toEqual([3]);
    expect(await costs("3 2\n1 2\n1 3\n", { firstRow: "data" })).toHaveLength(3);
    expect(await refusal("3 5\n1 2\n", { firstRow: "counts" })).toMatch(/line 1: these are not the counts/);
  });

  it("takes columns by name or by place", async () => {
    const content = "km,B,A,from\n4,2,1,x\n1.5,3,2,y\n";
    expect(triples(await read(content, { columns: { from: "A", to: "b" } }))).toEqual(PATH);
    expect(triples(await read("4,x,1,2\n1.5,y,2,3\n", { columns: { from: "3", to: "4", cost: "1" } }))).toEqual(PATH);
    expect(await refusal("A,B,km\n1,2,3\n")).toMatch(/--columns/);
    expect(await refusal(content, { columns: { form: "A" } })).toMatch(/no key "form"/);
    expect(await refusal("1,2\n2,3\n", { columns: { from: "1", to: "5" } })).toMatch(/to=5: the table has no such/);
  });

  it.each([
    ["a,b,1\nb,c,2\nTotal,,3\n", "line 3: a row of totals; remove it"],
    ["from,to,cost\na,b,1\n,,7\n", "line 3: a row of totals; remove it"],
  ])("names the odd row of %j", async (content, message) => {
    expect(await refusal(content)).toBe(message);
  });

  it("warns of totals that read as an edge", async () => {
    expect(await said("from,to,cost\na,b,1\nTotal,all,7\n")).toMatch(/if line 3 is a row of totals/);
  });
});

describe("commodities", () => {
  const commodities = async (text, options) => readCommodities(await createSource("", text), options);

  it("takes another limit for the hop limit only when told", async () => {
    const text = "from,to,bandwidth limit\na,b,2\n";
    expect(await commodities(text)).toEqual([{ from: "a", to: "b" }]);
    expect(await commodities(text, { columns: { hops: "bandwidth limit" } })).toEqual([
      { from: "a", to: "b", hops: 2 },
    ]);
    expect(await commodities("from,to,limit\na,b,2\n", { columns: { hops: "" } })).toEqual([{ from: "a", to: "b" }]);
  });

  it("finds a node whose id went through a float", async () => {
    const instance = await read("from,to\n1,2\n");
    expect(await commodities("from,to\n1.0,2.0\n", { instance })).toEqual([{ from: "1", to: "2" }]);
  });
});

describe("coordinates", () => {
  it("makes no sensor field of a column in doubt", async () => {
    const content = "id,x,y,energy use\na,0,0,5\nb,3,4,6\n";
    expect((await read(content)).model).toBe("hop");
    expect(await said(content)).toMatch(/"energy use" does not make this a sensor field/);
    expect((await read(content, { model: "sensor" })).nodes[0].battery).toBe(5);
    expect((await read(content.replace("energy use", "battery_j"))).model).toBe("sensor");
  });

  it.each([
    ["X,Y\n20,0.5\n20,1.5\n", { coordinates: "degrees" }, KM_PER_DEGREE],
    ["X,Y,crs\n20,0.5,EPSG:4326\n20,1.5,EPSG:4326\n", {}, KM_PER_DEGREE],
    ["# EPSG:4258\nX,Y\n20,0.5\n20,1.5\n", {}, KM_PER_DEGREE],
    ["X,Y,srid\n20,0.5,32633\n20,1.5,32633\n", {}, 1],
    ["lon,lat\n20,0.5\n20,1.5\n", { coordinates: "plane" }, 1],
    ["E,N\n20,0.5\n20,1.5\n", { columns: { longitude: "E", latitude: "N" } }, KM_PER_DEGREE],
    ["2.05e+01 5.0e-01\n2.05e+01 1.5e+00\n", {}, 1],
  ])("measures %j with %j", async (content, options, cost) => {
    expect(await costs(content, options)).toEqual([expect.closeTo(cost, 9)]);
  });

  it("names the flag where x and y could be degrees", async () => {
    expect(await said("X,Y\n20,0.5\n20,1.5\n")).toMatch(/--coordinates degrees/);
  });

  it("numbers the rows on request", async () => {
    const content = "name,x,y\nMill,0,0\nMill,3,4\n";
    expect(await refusal(content)).toMatch(/listed twice; --node-id/);
    expect(triples(await read(content, { nodeId: "row" }))).toEqual([[1, 2, 5]]);
  });
});

describe("matrices", () => {
  it.each([
    ["3\n0 4 2\n4 0 1\n2 1 0\n", [1, 2, 3]],
    ["3 3\n0 4 2\n4 0 1\n2 1 0\n", [1, 2, 3]],
    ["3\na 0 4 2\nb 4 0 1\nc 2 1 0\n", ["a", "b", "c"]],
    ["0,1,2\n0,4,2\n4,0,1\n2,1,0\n", ["0", "1", "2"]],
    [",a,b,c\n0,0,4,2\n1,4,0,1\n2,2,1,0\n", ["a", "b", "c"]],
    ['"V1" "V2" "V3"\n"1" 0 4 2\n"2" 4 0 1\n"3" 2 1 0\n', ["1", "2", "3"]],
    ['"","X7","a.b","c.d"\n"7",0,4,2\n"a b",4,0,1\n"c-d",2,1,0\n', ["7", "a b", "c-d"]],
    ["No,Town,a,b,c\n1,a,0,4,2\n2,b,4,0,1\n3,c,2,1,0\n", ["a", "b", "c"]],
    ["0.0e+00 4.0e+00 2.0e+00\n4.0e+00 0.0e+00 1.0e+00\n2.0e+00 1.0e+00 0.0e+00\n", [1, 2, 3]],
  ])("reads %j", async (content, [a, b, c]) => {
    expect(triples(await read(content))).toEqual([
      [a, b, 4],
      [a, c, 2],
      [b, c, 1],
    ]);
  });

  it.each([
    ["0,4,0\n4,0,1\n0,1,0\n", 0],
    ["0,4,0\n0,0,1\n0,0,0\n", "0"],
    ["9999,4,9999\n4,9999,1\n9999.0,1,9999\n", 9999],
    ["?,4,?\n4,?,1\n?,1,?\n", "?"],
    ["2\n0 4 99\n4 0 1\n99 1 0\n", 99],
  ])("leaves out the entries of %j that mean no edge", async (content, noEdge) => {
    expect(triples(await read(content, { noEdge }))).toEqual([
      [1, 2, 4],
      [2, 3, 1],
    ]);
  });

  it("reads Matrix Market, with its lone nodes", async () => {
    const instance = await read(fixture("sparse.mtx"));
    expect(instance.nodes).toEqual([1, 2, 3, 4, 5]);
    expect(triples(instance)).toEqual([
      [2, 1, 1.5],
      [3, 2, 2],
      [4, 2, 0.7],
    ]);
    const banner = "%%MatrixMarket matrix";
    const arcs = await read(`${banner} array real general\n2 2\n0\n3\n5\n0\n`);
    expect([arcs.directed, triples(arcs)]).toEqual([
      true,
      [
        [2, 1, 3],
        [1, 2, 5],
      ],
    ]);
    const mirrored = await read(`${banner} coordinate pattern general\n2 2 2\n1 2\n2 1\n`);
    expect([mirrored.directed, triples(mirrored)]).toEqual([undefined, [[2, 1, 1]]]);
    expect(await refusal(`${banner} coordinate real general\n2 3 0\n`)).toMatch(/line 2: .*square/);
    expect(await refusal(`${banner} coordinate real general\n2 2 1\n1 3 1\n`)).toMatch(/line 3: 3 cannot be a column/);
    expect(await refusal(`${banner} coordinate real general\n2 2 99999999999\n`)).toMatch(/exceed the limit/);
    expect(await refusal(`${banner} coordinate real general\n9999999 9999999 0\n`)).toMatch(/exceed the limit/);
  });
});

describe("graphs with attributes", () => {
  const graphml = (keys, body) => `<graphml>${keys}<graph edgedefault="directed">${body}</graph></graphml>`;

  it("reads yEd's labels, and takes arcs as edges", async () => {
    const node = (id, label) =>
      `<node id="${id}"><data key="g"><y:NodeLabel>${label}<y:LabelModel/></y:NodeLabel><y:NodeLabel>x</y:NodeLabel></data></node>`;
    const edge = '<edge source="n0" target="n1"><data key="g"><y:EdgeLabel>7</y:EdgeLabel></data></edge>';
    const content = graphml("", node("n0", "Quay") + node("n1", "Gate") + edge);
    const instance = await read(content, { nodeId: "label", cost: "label", undirected: true });
    expect([instance.directed, triples(instance)]).toEqual([undefined, [["Quay", "Gate", 7]]]);
    expect(await refusal(content, { directed: true, undirected: true })).toMatch(/exclude each other/);
  });

  it("takes a key that is declared again, or once for each domain", async () => {
    const key = (domain, name) => `<key id="k" for="${domain}" attr.name="${name}"/>`;
    const body = '<node id="a"/><node id="b"/><edge source="a" target="b"><data key="k">7</data></edge>';
    expect(await costs(graphml(key("node", "size") + key("edge", "cost") + key("edge", "cost"), body))).toEqual([7]);
    expect(await refusal(graphml(key("edge", "size") + key("edge", "cost"), body))).toMatch(/declared twice/);
  });

  it("heeds the graph's CRS", async () => {
    const node = (id, y) => `<node id="${id}"><data key="x">20</data><data key="y">${y}</data></node>`;
    const body = `${node("a", 0)}${node("b", 1)}<edge source="a" target="b"/><data key="crs">epsg:4326</data>`;
    expect(await costs(graphml("", body))).toEqual([expect.closeTo(KM_PER_DEGREE, 9)]);
  });

  it("reads GEXF with its defaults", async () => {
    const content = fixture("network.gexf");
    expect(triples(await read(content, { nodeId: "label" }))).toEqual([
      ["Quay", "Crane", 2.5],
      ["Crane", "Gate", 1],
    ]);
    expect(await costs(content, { cost: "toll" })).toEqual([6, 8]);
    expect(await costs(content, { cost: "distance" })).toEqual([5, 4]);
    expect((await read(content.replace('"undirected"', '"directed"'))).directed).toBe(true);
  });

  it("reads NetworkX's dictionaries", async () => {
    expect(triples(await read(fixture("networkx.edgelist")))).toEqual([
      ["quay", "crane", 2.5],
      ["crane", "(0, 1)", 4],
    ]);
    expect(triples(await read("Old Quay\tGate\t{}\n"))).toEqual([["Old Quay", "Gate", 1]]);
    expect(await refusal("a b {}\nOld Quay Gate {}\n")).toMatch(/line 2: expected two nodes/);
  });
});

it.each([
  ["*Vertices 2\n*Edges\n1 2\n", /Pajek.*read_pajek/],
  ['{"elements": {"nodes": [], "edges": []}}', /Cytoscape JSON.*GraphML/],
  ["// roads\nstrict digraph G {\n a -> b;\n b -> c;\n}", /DOT/],
  ['<?xml version="1.0"?><network><networkStructure></networkStructure></network>', /SNDlib XML.*native/],
  ["Clear\nNew Circuit.town basekv=11\nNew Line.a bus1=1 bus2=2\n", /OpenDSS/],
  [
    workbook({
      bus: [["name", "vn_kv"]],
      line: [
        ["from_bus", "to_bus", "r_ohm_per_km"],
        [0, 1, 2],
      ],
    }),
    /pandapower workbook/,
  ],
])("refuses foreign format %# by name", async (content, message) => {
  expect(await refusal(content)).toMatch(message);
});

it("takes no small edge list for a matrix", async () => {
  expect(triples(await read("x,4\nc,0\n"))).toEqual([
    ["x", "4", 1],
    ["c", "0", 1],
  ]);
});

it("warns of a misspelt option", async () => {
  expect(await said("from,to,cost\na,b,1\n", { undirectd: true })).toMatch(/undirectd.*undirected/);
});
