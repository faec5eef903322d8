import { writeTreeCsv, writeTreeDot, writeTreeGraphml } from "@tree-admm/formats";
import { expect, it } from "vitest";
import { read, triples } from "../support.js";

const resultOf = ({ edges }, rows = edges.map((_, e) => e + 1)) => ({
  objective: 0,
  details: {},
  edges: rows.map((row) => ({ row, from: edges[row - 1].from, to: edges[row - 1].to })),
});
const star = (ids, more = {}) => ({
  model: "hop",
  edges: ids.map((to, i) => ({ from: "hub", to, cost: i / 3 })),
  ...more,
});

const AWKWARD = ["007", "-5", "=1+1", "'=x", "@a", "a,b", 'say "hi"', "a\nb", "<b>&amp;", "Köln", "a\\", "x;=1", "#1"];

it.each([
  ["CSV", writeTreeCsv],
  ["GraphML", writeTreeGraphml],
])("%s comes back with its ids, costs and direction", async (_, write) => {
  for (const instance of [star(AWKWARD), star(AWKWARD, { directed: true })]) {
    const back = await read(write(resultOf(instance), instance));
    expect(triples(back)).toEqual(triples(instance));
    expect(back.directed).toBe(instance.directed);
  }
});

it("gives a spreadsheet no formula, at whichever delimiter it splits", () => {
  const instance = star(["=A1", "+A1", "-A1", "@A1", "\t=A1", " =A1", "x;=A1", "x\n=A1"]);
  const text = writeTreeCsv(resultOf(instance), instance);
  expect(text.match(/A1/g)).toHaveLength(8);
  expect(text).not.toMatch(/[,;\t\n]"? *[-=+@]/);
});

it("writes only the chosen edges, with their rows", () => {
  const instance = star(["a", "b", "c", "d"]);
  expect(writeTreeCsv(resultOf(instance, [1, 4]), instance)).toBe("from,to,cost,row\nhub,a,0,1\nhub,d,1,4\n");
  expect(writeTreeCsv(resultOf(instance, [2]), { model: "radial" })).toBe("from,to,row\nhub,b,2\n");
});

it("keeps coordinates and a tree of one node in GraphML, and spells out what XML cannot hold", async () => {
  const positions = [{ node: "a\u0001", x: 7, y: 50 }];
  const instance = { model: "hop", nodes: ["a\u0001"], edges: [], positions, geographic: true };
  const back = await read(writeTreeGraphml(resultOf(instance), instance));
  expect(back).toMatchObject({ geographic: true, positions: [{ node: "a\\u0001", x: 7, y: 50 }] });
});

it("keeps names within their quotes in DOT", () => {
  const instance = star(['a"]; b [x="\\', "\\N&lt;"], { directed: true, positions: [{ node: "hub", x: 1, y: 2 }] });
  expect(writeTreeDot(resultOf(instance), instance)).toBe(String.raw`digraph tree {
  "hub" [pos="1,2"];
  "a\"]; b [x=\"\\";
  "\\N&amp;lt;";
  "hub" -> "a\"]; b [x=\"\\" [row=1, cost="0", label="0"];
  "hub" -> "\\N&amp;lt;" [row=2, cost="0.3333333333333333", label="0.333333"];
}
`);
});
