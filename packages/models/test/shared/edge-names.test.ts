import { amendInstance } from "@tree-admm/models/catalog";
import { expect, test } from "vitest";

const ends = [
  ["a", "b"],
  ["b", "Saint-Denis"],
  ["Saint-Denis", "a"],
  [7, 8],
  [8, 7],
];
const edges = ends.map(([from, to]) => ({ from, to, cost: 1 }));
const forbid = async (text, keys = {}) =>
  (await amendInstance({ model: "network", edges, ...keys }, { texts: { forbid: [text] } })).instance.forbidden;

test.each([
  ["2", 2],
  ["a-b", 1],
  ["b-a", 1],
  ["a – b", 1],
  ["Saint-Denis-b", 2],
  ["a-Saint-Denis", 3],
])("--forbid %s is row %i", async (text, row) =>
  expect([await forbid(text), await forbid(text, { model: "steiner" })]).toEqual([[row], [row]]),
);

test("ends that fit no edge, or several, are refused, and an arc goes by its direction", async () => {
  await expect(forbid("a-7")).rejects.toThrow('--forbid: there is no edge "a-7"');
  await expect(forbid("7-8")).rejects.toThrow("fits the edges in rows 4, 5");
  await expect(forbid("0")).rejects.toThrow("at least 1");
  expect(await forbid("8-7", { directed: true })).toEqual([5]);
});
