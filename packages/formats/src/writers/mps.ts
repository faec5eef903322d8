import type { MixedIntegerProgram } from "@tree-admm/core";
import { inChunks, OBJECTIVE, programNames } from "./program-text.js";

/** A range is a G row with its width under RANGES. */
function rowType(lower: number, upper: number): "E" | "G" | "L" | "N" {
  if (lower === upper) return "E";
  if (lower > -Infinity) return "G";
  return upper < Infinity ? "L" : "N";
}

/** Always explicit for an integer variable, which readers would otherwise take for a binary one. */
function* bounds(name: string, lower: number, upper: number, integer: boolean): Generator<string> {
  if (lower === upper) yield ` FX BOUND ${name} ${lower}`;
  else if (lower === -Infinity && upper === Infinity) yield ` FR BOUND ${name}`;
  else {
    if (lower === -Infinity) yield ` MI BOUND ${name}`;
    else if (lower !== 0 || upper < 0) yield ` LO BOUND ${name} ${lower}`;
    if (upper < Infinity) yield ` UP BOUND ${name} ${upper}`;
    else if (integer) yield ` PL BOUND ${name}`;
  }
}

function* lines(program: MixedIntegerProgram): Generator<string> {
  const { linear, rowLower, rowUpper, lower, upper, integer } = program;
  const { start, row, value } = program.constraints;
  const { columns, rows } = programNames(program);
  const types = rows.map((_, i) => rowType(rowLower[i], rowUpper[i]));
  yield* ["NAME tree_admm", "ROWS", ` N ${OBJECTIVE}`];
  for (let i = 0; i < rows.length; i++) if (types[i] !== "N") yield ` ${types[i]} ${rows[i]}`;
  yield "COLUMNS";
  for (let j = 0; j < columns.length; j++) {
    if (integer[j] === 1 && integer[j - 1] !== 1) yield " MARKER 'MARKER' 'INTORG'";
    yield ` ${columns[j]} ${OBJECTIVE} ${linear[j]}`;
    for (let entry = start[j]; entry < start[j + 1]; entry++) {
      if (types[row[entry]] !== "N") yield ` ${columns[j]} ${rows[row[entry]]} ${value[entry]}`;
    }
    if (integer[j] === 1 && integer[j + 1] !== 1) yield " MARKER 'MARKER' 'INTEND'";
  }
  yield "RHS";
  for (let i = 0; i < rows.length; i++) {
    const side = types[i] === "L" ? rowUpper[i] : rowLower[i];
    if (types[i] !== "N" && side !== 0) yield ` RHS ${rows[i]} ${side}`;
  }
  yield "RANGES";
  for (let i = 0; i < rows.length; i++) {
    if (types[i] === "G" && rowUpper[i] < Infinity) yield ` RANGE ${rows[i]} ${rowUpper[i] - rowLower[i]}`;
  }
  yield "BOUNDS";
  for (let j = 0; j < columns.length; j++) yield* bounds(columns[j], lower[j], upper[j], integer[j] === 1);
  yield "ENDATA";
}

/** The program in the free MPS format, as pieces of text to write one after another. */
export const writeMps = (program: MixedIntegerProgram): Iterable<string> => inChunks(lines(program));
