import {
  InputError,
  type LinearProgram,
  type QpRequest,
  type QuadraticProgram,
  type SparseMatrix,
} from "@tree-admm/core";

const { MAX_VALUE, MIN_VALUE } = Number;
type NumberRange = readonly [expected: string, least: number, most: number];
const FINITE: NumberRange = ["a finite number", -MAX_VALUE, MAX_VALUE];
const WEIGHT: NumberRange = ["finite and at least 0", 0, MAX_VALUE];
const LOWER: NumberRange = ["a number or −∞", -Infinity, MAX_VALUE];
const UPPER: NumberRange = ["a number or +∞", -MAX_VALUE, Infinity];
const POSITIVE: NumberRange = ["above 0", MIN_VALUE, Infinity];
const NUMBER: NumberRange = ["a number", -Infinity, Infinity];

export function checkLength(place: string, { length }: ArrayLike<number>, expected: number): void {
  if (length !== expected) throw new InputError(`must have ${expected} entries, not ${length}`, place);
}

function checkNumber(place: string, value: number, [expected, least, most]: NumberRange): void {
  if (!(value >= least && value <= most)) throw new InputError(`must be ${expected}, not ${value}`, place);
}

function checkVector(place: string, vector: Float64Array, length: number, rule: NumberRange): void {
  checkLength(place, vector, length);
  const [, least, most] = rule;
  for (let i = 0; i < length; i++)
    if (!(vector[i] >= least && vector[i] <= most)) checkNumber(`${place}[${i}]`, vector[i], rule);
}

function checkMatrix(place: string, matrix: SparseMatrix, size: number, lastRow: (column: number) => number): void {
  const { columns, start, row, value } = matrix;
  if (columns !== size) throw new InputError(`must have ${size} columns, not ${columns}`, place);
  checkLength(`${place}.start`, start, columns + 1);
  checkLength(`${place}.row`, row, start[columns] - start[0]);
  checkVector(`${place}.value`, value, start[columns], FINITE);
  for (let j = 0; j < columns; j++) {
    const last = lastRow(j);
    let sound = start[j] <= start[j + 1];
    for (let p = start[j]; sound && p < start[j + 1]; p++) {
      sound = row[p] > (p > start[j] ? row[p - 1] : -1) && row[p] <= last;
    }
    if (!sound) throw new InputError(`column ${j} must list rising rows from 0 to ${last}`, place);
  }
}

export function checkLinearProgram({ linear, constraints, rowLower, rowUpper, lower, upper }: LinearProgram): void {
  const size = linear.length;
  checkVector("linear", linear, size, FINITE);
  checkVector("lower", lower, size, LOWER);
  checkVector("upper", upper, size, UPPER);
  checkVector("rowLower", rowLower, constraints.rows, LOWER);
  checkVector("rowUpper", rowUpper, constraints.rows, UPPER);
  checkMatrix("constraints", constraints, size, () => constraints.rows - 1);
}

export function checkQuadraticProgram(program: QuadraticProgram): void {
  checkLinearProgram(program);
  checkVector("penalized", program.penalized, program.linear.length, WEIGHT);
  checkMatrix("hessian", program.hessian, program.linear.length, (column) => column);
}

export function checkRequest({ linear, rho, tolerance, timeLimit }: QpRequest, size: number): void {
  checkVector("linear", linear, size, FINITE);
  checkNumber("rho", rho, WEIGHT);
  checkNumber("tolerance", tolerance, POSITIVE);
  checkNumber("timeLimit", timeLimit, NUMBER);
}

/**
 * Whether bounds cross, or a row without entries excludes 0; such a row is marked in `certificate`. Solvers refuse
 * these programs, each in its own way.
 */
export function triviallyInfeasible(program: LinearProgram, certificate?: Float64Array): boolean {
  const { constraints, rowLower, rowUpper, lower, upper } = program;
  const filled = new Uint8Array(constraints.rows);
  for (let p = 0; p < constraints.row.length; p++) if (constraints.value[p] !== 0) filled[constraints.row[p]] = 1;
  const row = rowLower.findIndex((bound, i) => bound > rowUpper[i] || (!filled[i] && (bound > 0 || rowUpper[i] < 0)));
  if (certificate && row >= 0) certificate[row] = rowLower[row] > 0 ? -1 : 1;
  return row >= 0 || lower.some((bound, j) => bound > upper[j]);
}
