import { createSource, readInstance } from "@tree-admm/formats";
import { expect, it } from "vitest";

const feeder = (first, third) => `
{ "model": "radial", "baseMVA": 1.0, "sources": [1], "buses": [{ "id": 1 }, { "id": 2 }, { "id": 3 }],
  "branches": [
    { "from": 1, "to": 2, "r": 1e-2, "x": 0.10${first} },
    { "from": 2, "to": 3, "r": 1e-2, "x": 0.10 },
    { "closed":${third}, "from": 1, "to": 3, "r": 1e-2, "x": 0.10 }
  ] }
`;

it("writes a feeder's switches back into its JSON, and changes nothing else", async () => {
  const source = await createSource("", feeder("", false));
  const { format } = await readInstance(source);
  const edges = [
    { row: 2, from: 2, to: 3 },
    { row: 3, from: 1, to: 3 },
  ];
  expect(format.writeBack(source, { model: "radial", edges })).toBe(feeder(', "closed": false', true));
});
