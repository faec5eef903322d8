import { Random } from "@tree-admm/core";
import { expect, test } from "vitest";
import { ByteReader, ByteWriter, roundToShort } from "../../src/consensus/bytes.js";
import { addChanges, writeChanges } from "../../src/consensus/changes.js";
import { differenceOf, recordDifference, unknownCosts } from "../../src/consensus/cost-differences.js";

const draw = (random, length, density, size) =>
  Float64Array.from({ length }, () => (random.next() < density ? size() * (2 * random.next() - 1) : 0));

test("a reader of rounded changes has what the writer counts as sent, and that comes within the resolution", () => {
  for (let seed = 0; seed < 40; seed++) {
    const random = new Random(seed);
    const length = [1, 7, 300, 70_000][seed % 4];
    const x = draw(random, length, length > 300 ? 3e-5 : random.next(), () => 10 ** (random.below(9) - 3));
    const [sent, received] = [new Float64Array(length), new Float64Array(length)];
    for (let round = 0; round < (length > 300 ? 3 : 12); round++) {
      const out = new ByteWriter();
      out.count(0);
      writeChanges(x, sent, 0.01, out);
      addChanges(out.view, { begin: 1, end: out.length }, 2, received);
    }
    expect(received.every((value, i) => value === 2 * sent[i])).toBe(true);
    expect(x.every((value, i) => Math.abs(value - sent[i]) <= 0.01001)).toBe(true);
  }
});

test("a change of every entry takes under a byte for each", () => {
  const out = new ByteWriter();
  writeChanges(
    draw(new Random(1), 1000, 1, () => 1),
    new Float64Array(1000),
    1e-3,
    out,
  );
  expect(out.length).toBeLessThan(700);
});

test("a sparse vector comes back exactly, and a rounded one in two bytes for each entry", () => {
  const random = new Random(2);
  const mixed = draw(random, 200, 0.6, () => 1e3).map((value) => (random.below(2) ? value : roundToShort(value)));
  const dense = draw(random, 200, 1, () => 5);
  const lengths = [
    Float64Array.of(),
    Float64Array.of(0, Infinity, NaN, 1e300, 1e-300, 1),
    mixed,
    dense.map(roundToShort),
  ].map((values) => {
    const out = new ByteWriter();
    out.sparse(values);
    const bytes = out.take();
    expect(new ByteReader(bytes).sparse()).toEqual(values);
    expect(() => new ByteReader(bytes.subarray(0, -1)).sparse()).toThrow(RangeError);
    return bytes.length;
  });
  expect(lengths.at(-1)).toBeLessThan(410);
  for (const value of dense) expect(Math.abs(roundToShort(value) / value - 1)).toBeLessThanOrEqual(2 ** -8);
});

test("the difference of two costs is known exactly when exchanges connect them", () => {
  const random = new Random(3);
  const costs = Array.from({ length: 20 }, () => random.below(100));
  const known = unknownCosts(costs.length);
  let part = costs.map((_, e) => e);
  for (let exchange = 0; exchange < 30; exchange++) {
    const a = random.below(20);
    const b = (a + 1 + random.below(19)) % 20;
    recordDifference(known, a, b, costs[a] - costs[b]);
    part = part.map((own) => (own === part[a] ? part[b] : own));
    const others = [...costs.keys()].filter((e) => e !== a);
    const truth = others.map((e) => (part[e] === part[a] ? costs[a] - costs[e] : NaN));
    expect(others.map((e) => differenceOf(known, a, e))).toEqual(truth);
  }
});
