/** A node's two or three coordinates. */
export type NodeCoordinates = readonly number[];

type Distance = (a: NodeCoordinates, b: NodeCoordinates) => number;

const gap = (a: NodeCoordinates, b: NodeCoordinates, axis: number): number => Math.abs((a[axis] ?? 0) - (b[axis] ?? 0));
const squared: Distance = (a, b) => gap(a, b, 0) ** 2 + gap(a, b, 1) ** 2 + gap(a, b, 2) ** 2;
const euclidean: Distance = (a, b) => Math.round(Math.sqrt(squared(a, b)));
const manhattan: Distance = (a, b) => Math.round(gap(a, b, 0) + gap(a, b, 1) + gap(a, b, 2));
const maximum: Distance = (a, b) => Math.round(Math.max(gap(a, b, 0), gap(a, b, 1), gap(a, b, 2)));

/** DDD.MM as degrees. Published files hold minutes above 59, which count as they stand. */
export function geoDegrees(value: number): number {
  const degrees = Math.trunc(value);
  return degrees + (5 * (value - degrees)) / 3;
}

// TSPLIB fixes both constants, and its published lengths depend on them.
// biome-ignore lint/suspicious/noApproximativeNumericConstant: part of the format
const GEO_PI = 3.141592;
const GEO_RADIUS = 6378.388;

const geoRadians = (value: number): number => (GEO_PI * geoDegrees(value)) / 180;

const geographic: Distance = (a, b) => {
  const q1 = Math.cos(geoRadians(a[1]) - geoRadians(b[1]));
  const q2 = Math.cos(geoRadians(a[0]) - geoRadians(b[0]));
  const q3 = Math.cos(geoRadians(a[0]) + geoRadians(b[0]));
  return Math.trunc(GEO_RADIUS * Math.acos(Math.min(1, ((1 + q1) * q2 - (1 - q1) * q3) / 2)) + 1);
};

/** By EDGE_WEIGHT_TYPE. */
export const METRICS: ReadonlyMap<string, Distance> = new Map([
  ["EUC_2D", euclidean],
  ["EUC_3D", euclidean],
  ["CEIL_2D", (a, b) => Math.ceil(Math.sqrt(squared(a, b)))],
  ["MAN_2D", manhattan],
  ["MAN_3D", manhattan],
  ["MAX_2D", maximum],
  ["MAX_3D", maximum],
  ["ATT", (a, b) => Math.ceil(Math.sqrt(squared(a, b) / 10))],
  ["GEO", geographic],
]);

/** The columns, from the first up to the second, that an EDGE_WEIGHT_FORMAT gives of one row. */
type RowRange = (row: number, size: number) => readonly [number, number];

const upper: RowRange = (row, size) => [row + 1, size];
const lower: RowRange = (row) => [0, row];
const upperDiagonal: RowRange = (row, size) => [row, size];
const lowerDiagonal: RowRange = (row) => [0, row + 1];

/** In a symmetric matrix, a triangle by columns is the other triangle by rows. */
export const LAYOUTS: ReadonlyMap<string, RowRange> = new Map([
  ["FULL_MATRIX", (_, size) => [0, size]],
  ["UPPER_ROW", upper],
  ["LOWER_ROW", lower],
  ["UPPER_DIAG_ROW", upperDiagonal],
  ["LOWER_DIAG_ROW", lowerDiagonal],
  ["UPPER_COL", lower],
  ["LOWER_COL", upper],
  ["UPPER_DIAG_COL", lowerDiagonal],
  ["LOWER_DIAG_COL", upperDiagonal],
]);
