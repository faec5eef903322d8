import { readdirSync } from "node:fs";
import { InputError, Random } from "@tree-admm/core";
import { createSource, formatPlugins, readCommodities, readInstance, readResult } from "@tree-admm/formats";
import { expect, it } from "vitest";
import { fixture, workbook, workbookParts, zip } from "../support.js";

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 400);
const TOKENS = [
  ..."\"'\\,;:[]{}()<>&#%=.-\n\r\t\0 ",
  ...[
    "",
    "0",
    "-1",
    "1e999",
    "1e-999",
    "1e308",
    "4000",
    "99999999999",
    "NaN",
    "null",
    "true",
    "[]",
    "{}",
    "__proto__",
    "END",
  ],
];

/** Changes text by whole words and lines, which gets deeper into a parser than changing bytes does. */
function mutateText(text, random) {
  const pick = (items) => items[random.below(items.length)];
  const pieces = text.match(random.below(4) === 0 ? /.*\n?/g : /[\w.]+|[^\w.]/g);
  for (let changes = 1 + random.below(3); changes > 0; changes--) {
    const inserted = pick([[], [pick(TOKENS)], [pick(TOKENS)], [pick(pieces)]]);
    pieces.splice(random.below(pieces.length), pick([0, 1, 1, 1, 3]), ...inserted);
  }
  return pieces.slice(0, random.below(20) === 0 ? random.below(pieces.length) : undefined).join("");
}

function mutateBytes(bytes, random) {
  const copy = Uint8Array.from(bytes);
  for (let changes = 1 + random.below(4); changes > 0; changes--) copy[random.below(copy.length)] = random.below(256);
  return copy;
}

/** Reads many mutants. Each must give a value or a one-line `InputError`, and both must occur. */
async function fuzz(mutant, readers) {
  const random = new Random(1);
  const outcomes = new Set();
  for (let round = 0; round < ROUNDS; round++) {
    const content = mutant(random, round);
    for (const reader of readers) {
      try {
        await reader(await createSource("", content), random);
        outcomes.add("read");
      } catch (error) {
        if (!(error instanceof InputError) || /[\r\n]/.test(error.message)) {
          throw new Error(`round ${round}: ${JSON.stringify(Buffer.from(content).toString())}`, { cause: error });
        }
        outcomes.add("refused");
      }
    }
  }
  expect(outcomes).toEqual(new Set(["read", "refused"]));
}

const textOrBytes = (text) => (random, round) =>
  round % 5 === 0 ? mutateBytes(Buffer.from(text), random) : mutateText(text, random);
const detected = (source) => readInstance(source);
const forced = (source, random) =>
  readInstance(source, { format: formatPlugins[random.below(formatPlugins.length)].name });

it.each(readdirSync(new URL("../fixtures", import.meta.url)))("survives mutations of %s", (name) =>
  fuzz(textOrBytes(fixture(name)), [detected, forced]),
);

it("survives mutations of a windIO plant", () => fuzz(textOrBytes(fixture("../maps/fixtures/plant.yaml")), [detected]));

it("survives mutations of commodities", () =>
  fuzz(textOrBytes("from;to;hops\na;b;2\nb;c;\n"), [(source) => readCommodities(source)]));

it("survives mutations of a result", () => {
  const figures = { objective: 1, bound: 1, gap: 0, iterations: 0, seconds: 0, details: {} };
  const result = {
    formatVersion: 1,
    model: "hop",
    status: "optimal",
    stop: "gap",
    edges: [{ row: 1, from: 1, to: "b" }],
    ...figures,
  };
  return fuzz(textOrBytes(JSON.stringify(result, null, 1)), [readResult]);
});

const sheets = {
  Links: [
    ["from", "to", "cost"],
    ["a", { attributes: 's="2"', xml: "<v>7</v>" }, 1.5],
    ["a", "c", 2],
  ],
};

it("survives mutations of a workbook's archive", () => {
  const bytes = workbook(sheets);
  return fuzz((random) => mutateBytes(bytes, random), [detected]);
});

it("survives mutations of a workbook's parts", () => {
  const parts = workbookParts(sheets);
  const paths = Object.keys(parts);
  const mutant = (random, round) => {
    const path = paths[round % paths.length];
    return zip({ ...parts, [path]: mutateText(parts[path], random) });
  };
  return fuzz(mutant, [detected]);
});
