import { ProgramBuilder, Random } from "@tree-admm/core";
import { writeLp, writeMps } from "@tree-admm/formats";
import loadHighs from "highs";
import { describe, expect, it } from "vitest";

const highs = await loadHighs();
const BOUNDS = [
  [0, Infinity],
  [0, 1],
  [-Infinity, Infinity],
  [-Infinity, -2],
  [-Infinity, 0],
  [-3, Infinity],
  [-5, -1],
  [2, 2],
  [0, 0],
];
const NAMES = [
  "a b",
  "a_b",
  "a-b",
  "End",
  "inflow",
  "e1",
  "7up",
  "x\nEnd",
  "objective",
  "RHS",
  "st",
  "Köln",
  "x: <= \\",
  "n".repeat(300),
  "",
  "MARKER",
  "BOUND",
];

function randomProgram(seed) {
  const random = new Random(seed);
  const pick = (items) => items[random.below(items.length)];
  const value = () => pick([1, -1, 0.1, -1 / 3, 1e-7, 123456.789]);
  const builder = new ProgramBuilder();
  const columns = Array.from({ length: 1 + random.below(40) }, () => {
    const [lower, upper] = pick(BOUNDS);
    return builder.column({ cost: pick([0, value()]), lower, upper, integer: pick([true, false]) });
  });
  const rows = Array.from({ length: random.below(12) }, () => builder.row(...pick(BOUNDS)));
  for (const row of rows) for (const column of columns) if (random.below(3) === 0) builder.entry(row, column, value());
  const names =
    seed % 2 === 0 ? {} : { columnNames: columns.map(() => pick(NAMES)), rowNames: rows.map(() => pick(NAMES)) };
  return { ...builder.build(), ...names };
}

/** Every one-sided constraint as text, so that a range and its two halves compare equal. */
function sides(rowLower, rowUpper, start, row, value) {
  const terms = Array.from(rowLower, () => "");
  for (let j = 0; j + 1 < start.length; j++) {
    for (let entry = start[j]; entry < start[j + 1]; entry++) terms[row[entry]] += `${value[entry]} x${j} `;
  }
  return terms
    .flatMap((sum, i) => [`${sum}>= ${rowLower[i] + 0}`, `${sum}<= ${rowUpper[i] + 0}`])
    .filter((side) => !side.endsWith("Infinity"));
}

function withModel(format, chunks, use) {
  const model = highs.createModel();
  try {
    model.options.set("output_flag", false);
    model.readModel({ format, data: [...chunks].join("") });
    return use(model);
  } finally {
    model.dispose();
  }
}

describe.each([
  ["lp", writeLp],
  ["mps", writeMps],
])("%s", (format, write) => {
  it("comes back from HiGHS as the same program, whatever its names", () => {
    for (let seed = 0; seed < 100; seed++) {
      const program = randomProgram(seed);
      const { start, row, value } = program.constraints;
      const back = withModel(format, write(program), (model) => model.getLp("csc"));
      expect([...back.colCost].map((cost) => cost + 0)).toEqual([...program.linear]);
      expect([...back.colLower]).toEqual([...program.lower]);
      expect([...back.colUpper]).toEqual([...program.upper]);
      expect(Uint8Array.from(program.integer, (_, j) => back.integrality?.[j] ?? 0)).toEqual(program.integer);
      expect(sides(back.rowLower, back.rowUpper, back.matrix.starts, back.matrix.indices, back.matrix.values)).toEqual(
        sides(program.rowLower, program.rowUpper, start, row, value),
      );
    }
  });

  it("keeps the optimum of a program that takes several pieces of text", () => {
    // Each pair may sum to 2.5 at most, so whole numbers reach 2.
    const builder = new ProgramBuilder();
    for (let pair = 0; pair < 3000; pair++) {
      const row = builder.row(1, 2.5);
      for (const cost of [-1, -1]) builder.entry(row, builder.column({ cost, integer: true }), 1);
    }
    const chunks = [...write(builder.build())];
    expect(chunks.length).toBeGreaterThan(1);
    const optimum = withModel(format, chunks, (model) => {
      model.run();
      return model.getObjectiveValue();
    });
    expect(optimum).toBeCloseTo(-6000);
  });
});
