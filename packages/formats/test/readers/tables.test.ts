import { createSource, readCommodities } from "@tree-admm/formats";
import { describe, expect, it } from "vitest";
import { fixture, open, read, refusal, triples, workbook } from "../support.js";

describe("an edge list", () => {
  it.each([
    "from;to;cost\na;b;1250,5\nb;c;2",
    "from;to;cost\na;b;1.250,50 €\nb;c;2 €",
    "from;to;cost\na;b;1 250,5\nb;c;2",
    'from,to,cost\na,b,"$1,250.50"\nb,c,$2',
    "from\tto\tcost\na\tb\t1250,5\nb\tc\t2",
    "from|to|cost\na|b|1250.5\nb|c|2e0",
    "sep=;\nfrom;to;cost\na;b;1250.5\nb;c;2",
    "# from to cost\na   b 1250.5\n# a remark\n  b c 2 ",
    "Source,TARGET,Weight\na,b,1250.5\nb,c,2",
    "Cost (EUR),to_node,FromNodeId,note\n1250.5,b,a,new\n2,c,b",
    "node 1,node 2,length_km\na,b,1250.5\nb,c,2",
    "Links, as planned\n\nfrom,to,cost\n,,\na,b,1250.5\n\nb,c,2\n\n",
    ' from , to , cost ,\n a , "b" , 1250.5 ,\n"b",c\u00a0,2,',
    "a,b,1250.5\nb,c,2",
  ])("reads the same from %j", async (text) => {
    expect(triples(await read(text))).toEqual([
      ["a", "b", 1250.5],
      ["b", "c", 2],
    ]);
  });

  it.each([
    ["from,to,cost\na,b,1,5", "line 2: 4 cells, but the table has 3 columns; a name or a number with a comma"],
    ['from,to,cost\na,b,"1,250"', 'line 2: "1,250" could be 1250 or 1.25; give --decimal'],
    ["from;to;cost\na;b;7\nb;c;1.250", 'line 3: "1.250" could be 1.25 or 1250'],
    ["from;to;cost\na;b;1,5\nb;c;2.5", 'line 3: in column "cost", "2.5" has a decimal point'],
    ["from,to,cost\na,b,$1\nb,c,€2", "in another currency"],
    ['from,to,cost\n"a\nb",c,1\n\nc,d,0x10', 'line 5: in column "cost", "0x10" is not a number'],
    ["from,to,cost\na,b,", 'line 2: in column "cost", the cell is empty'],
    ["from,to,cost\na,#N/A,1", 'line 2: "to" holds the error #N/A'],
    ['from,to,cost\na,"b,1\nb,c,2', "line 2: a quote is not closed"],
    ["from,to,cost,cost\na,b,1,2", 'both "cost" and "cost"'],
    ["mistä,mihin,hinta\na,b,1", 'line 1: expected the header "from,to,cost"'],
    ["1,0.5,2\n2,1.5,3", "line 1: expected the header"],
    ["from,to,type\na,b,Directed\nb,c,Undirected", "line 3: directed and undirected edges cannot be mixed"],
  ])("refuses %j", async (text, message) => {
    expect(await refusal(text)).toContain(message);
  });

  it("takes the decimal mark and the cost column from the options", async () => {
    const text = "from;to;cost;Toll\na;b;1.250;3";
    expect((await read(text, { decimal: "comma" })).edges[0].cost).toBe(1250);
    expect((await read(text, { decimal: "point" })).edges[0].cost).toBe(1.25);
    expect((await read(text, { cost: "toll" })).edges[0].cost).toBe(3);
  });

  it.each([
    ["from,to,cots\na,b,5", 'every edge costs 1; --cost can pick one of "cots"'],
    ["from,to,cost\nBonn,b,1\nb,BONN,1", '"Bonn" and "BONN" look alike'],
    ["from,to,cost\nBonn,b,1\nb,Ｂｏｎｎ.,1", "look alike"],
    ['{"edges":[{"from":"Bonn","to":"b","cost":1},{"from":"b","to":" Bonn","cost":1}]}', "look alike"],
    ['{"edges":[{"from":"K\\u00f6ln","to":"b","cost":1},{"from":"b","to":"Ko\\u0308ln","cost":1}]}', "look alike"],
    ["a,b,1\nfrom,to,cost\nb,c,1", "the header is in line 2, and what stands above it is not read"],
    ["1,2,5\n1,3,6\n2,3,7", "no header, so its columns are read as from, to, cost"],
  ])("warns of %j", async (text, warning) => {
    expect((await open(text)).warnings).toEqual([expect.stringContaining(warning)]);
  });

  it("takes an accent as one letter, however it is composed", async () => {
    expect(triples(await read("from,to,cost\nKöln,Ko\u0308ln,1"))).toEqual([["Köln", "Köln", 1]]);
  });
});

describe("a matrix", () => {
  it.each([
    [",a,b,c\na,0,4,7\nb,4,0,2\nc,7,2,0", "abc"],
    ["Distances\n\nfrom/to;A;B;C\nb;4;-;2\na;-;4;7\nc;7;2;-", "abc"],
    [",a,b,c\na,,4,7\nb,,,2\nc", "abc"],
    [",a,b,c\na,0\nb,4,0\nc,7,2,0", "abc"],
    ['"a" "b" "c"\n"a" 0 4 7\n"b" 4 0 2\n"c" 7 2 0', "abc"],
    ["a,b,c\n0,4,7\n4,0,2\n7,2,0", "abc"],
    [",u,v,x\nu,0,4,7\nv,4,0,2\nx,7,2,0", "uvx"],
    [",0,1,2\n0,0,4,7\n1,4,0,2\n2,7,2,0", "012"],
    ["0,4,7\n4,0,2\n7,2,0", [1, 2, 3]],
    [",4,7\n4,,2\n7,2,", [1, 2, 3]],
  ])("reads the same from %j", async (text, [a, b, c]) => {
    const instance = await read(text);
    expect(triples(instance)).toEqual([
      [a, b, 4],
      [a, c, 7],
      [b, c, 2],
    ]);
    expect(instance.directed).toBeUndefined();
  });

  it("has arcs where it is asymmetric, and no edge where a cell is empty", async () => {
    const { instance, warnings } = await open(",a,b,c\na,,1,inf\nb,0,,\nc,,,");
    expect(instance).toMatchObject({ directed: true, nodes: ["a", "b", "c"] });
    expect(triples(instance)).toEqual([
      ["a", "b", 1],
      ["b", "a", 0],
    ]);
    expect(warnings).toEqual([
      expect.stringContaining("arcs from row to column"),
      expect.stringContaining("a 0 in the matrix"),
    ]);
  });

  it.each([
    [",a,b,c\na,0,4,7\nb,0,0,2\nc,0,0,0", "one triangle of the matrix is all 0"],
    [",a,b,c\na,0,4,7\nb,4,0,2\nd,7,2,0", 'line 4: the row "d" has no column of its name'],
    [",a,b,c\na,0,4,7\nb,4,0,2", 'line 1: the column "c" has no row of its name'],
  ])("refuses %j", async (text, message) => {
    expect(await refusal(text)).toContain(message);
  });
});

describe("a list of coordinates", () => {
  it("is a complete graph of distances", async () => {
    const { instance, warnings } = await open("Ort;x (m);y (m)\na;0;0\nb;3;4\nc;0;-1,5");
    expect(triples(instance)).toEqual([
      ["a", "b", 5],
      ["a", "c", 1.5],
      ["b", "c", Math.hypot(3, 5.5)],
    ]);
    expect(warnings).toEqual([expect.stringContaining("straight-line")]);
    const cities = await read(fixture("cities.csv"));
    expect(cities.positions[3]).toEqual({ node: "Cádiz", x: -6.29, y: 36.53 });
    expect(cities.edges[0].cost).toBeCloseTo(413.2, 0);
  });

  it("is a sensor field by its columns, or on request", async () => {
    expect(await read(fixture("sensors.csv"))).toEqual({
      formatVersion: 1,
      model: "sensor",
      nodes: [
        { id: "base", x: 0, y: 0 },
        { id: "süd", x: 10.5, y: -20, traffic: 4000, battery: 0.5 },
        { id: "nord", x: 12, y: 30.25, traffic: 2000, battery: 1.5 },
        { id: "ost", x: 45, y: 3 },
      ],
      sinks: ["base"],
    });
    expect((await read("id,x,y,role\na,0,0,Sensor\nb,1,1,Sink")).sinks).toEqual(["b"]);
    expect((await read("x,y\n5,6", { model: "sensor" })).nodes).toEqual([{ id: 1, x: 5, y: 6 }]);
  });

  it.each([
    ["id,x,y\na,0,0\na,1,1", 'line 3: node "a" is listed twice'],
    ["id,x,y\na,1,2\nb,1,1\nTotal,9,9", "line 4: a row of totals"],
    ["id,x,y,sink\na,0,0,maybe", 'line 2: sink must be yes or no, not "maybe"'],
  ])("refuses %j", async (text, message) => {
    expect(await refusal(text)).toContain(message);
  });
});

describe("a workbook", () => {
  const header = ["from", "to", "cost"];

  it("gives the values that its user sees", async () => {
    const rows = [
      ["Plan"],
      [],
      [null, ...header],
      [null, { attributes: 's="2"', xml: "<v>7</v>" }, 7, { xml: "<f>1+1.125</f><v>2.125</v>" }, null, "a remark"],
      [null, { attributes: 't="inlineStr"', xml: "<is><r><t>R&amp;</t></r><r><t>D</t></r></is>" }, "1e3", "2,5"],
    ];
    expect(triples(await read(workbook({ Links: rows })))).toEqual([
      ["007", "7", 2.125],
      ["R&D", "1e3", 2.5],
    ]);
  });

  it("does not take a date for a cost", async () => {
    const rows = [header, ["a", "b", { attributes: 's="1"', xml: "<v>45413</v>" }]];
    expect(await refusal(workbook({ Links: rows }))).toBe(
      'sheet "Links", row 2: in column "cost", "2024-05-01" is not a number',
    );
  });

  it("finds the sheets of the edges and of the commodities", async () => {
    const bytes = workbook({
      Notes: [["Read me"]],
      Demands: [
        ["from", "to"],
        ["a", "b"],
      ],
      Links: [header, ["a", "b", 1]],
      Old: [header, ["a", "b", 2]],
    });
    const { instance, warnings } = await open(bytes);
    expect(triples(instance)).toEqual([["a", "b", 1]]);
    expect(warnings).toEqual([expect.stringContaining('"Links" is read, and not "Notes", "Demands", "Old"')]);
    expect(triples(await read(bytes, { sheet: "old" }))).toEqual([["a", "b", 2]]);
    expect(await readCommodities(await createSource("", bytes))).toEqual([{ from: "a", to: "b" }]);
  });
});

describe("a list of commodities", () => {
  const instance = { model: "hop", edges: [{ from: "a", to: 7, cost: 1 }] };
  const commodities = async (text) => readCommodities(await createSource("", text), { instance });

  it("has a limit of its own where one is given", async () => {
    expect(await commodities("Origin;Destination;Max hops\na;7;3\n7;a;")).toEqual([
      { from: "a", to: "7", hops: 3 },
      { from: "7", to: "a" },
    ]);
  });

  it("refuses an unknown node and a broken limit", async () => {
    await expect(commodities("from,to\na,7\na,007")).rejects.toThrow('line 3: unknown node "007"');
    await expect(commodities("from,to,hops\na,7,2.5")).rejects.toThrow("line 2: hops must be a whole number");
  });
});
