import { InputError, type Source } from "@tree-admm/core";
import type { Point, Polygon, Polyline } from "@tree-admm/geometry";

/** A feature's parts by kind. Heights are dropped. */
export interface Shapes {
  readonly points: Point[];
  readonly lines: Polyline[];
  readonly polygons: Polygon[];
}

export type Kind = keyof Shapes;

export const KINDS: readonly Kind[] = ["points", "lines", "polygons"];

export interface Feature extends Shapes {
  /** What its file calls it: a GeoPackage's key, or its place from 1. */
  readonly number: number;
  readonly properties: Readonly<Record<string, unknown>>;
  /** As a GeoJSON file has it. */
  readonly original?: Readonly<Record<string, unknown>>;
}

export interface Layer {
  readonly features: readonly Feature[];
  /** The coordinate system that the file states, as a code, WKT or a PROJ string. */
  readonly crs?: string;
  /** The one that its format takes for granted. */
  readonly defaultCrs?: string;
  /** A GeoJSON file's `crs`, as it is written. */
  readonly crsMember?: unknown;
  /** What separates the cells, if the features are the rows of a text table. */
  readonly delimiter?: string;
  placeOf(feature: Feature): string;
}

/** One of a file's layers, before it is read. */
export interface LayerEntry {
  readonly name: string;
  /** What it holds, where the file declares that. */
  readonly kind?: Kind;
  read(): Layer | Promise<Layer>;
}

export interface LayerOptions {
  readonly encoding?: string;
  readonly warn?: (message: string) => void;
}

/** Picks the layer to be read. */
export type LayerChoice = (entries: readonly LayerEntry[]) => LayerEntry;

/** A file with the files that lie beside it, by their endings in small letters: a shapefile's dbf, prj and cpg. */
export interface MapSource extends Source {
  readonly companions?: Readonly<Record<string, Uint8Array | undefined>>;
}

export const noShapes = (): Shapes => ({ points: [], lines: [], polygons: [] });

export const has = (shapes: Shapes, kind: Kind): boolean => shapes[kind].length > 0;

export function* verticesOf(features: readonly Shapes[]): Generator<Point> {
  for (const { points, lines, polygons } of features) {
    yield* points;
    for (const line of lines) yield* line;
    for (const polygon of polygons) for (const ring of polygon) yield* ring;
  }
}

/** Far beyond any map, and small enough for products of coordinates to stay finite. */
const LARGEST_COORDINATE = 1e100;

export function checkedPoint(x: unknown, y: unknown): Point {
  const isSound = (value: unknown): value is number =>
    typeof value === "number" && Math.abs(value) < LARGEST_COORDINATE;
  if (isSound(x) && isSound(y)) return [x, y];
  throw new InputError("a coordinate is not a number");
}

/** Adds a line or a polygon as a binary file has it, where an empty one stands for none. */
export function addLine({ lines }: Shapes, line: Polyline): void {
  if (line.length > 0) lines.push(line.length === 1 ? [line[0], line[0]] : line);
}

export function addPolygon({ polygons }: Shapes, rings: Polygon): void {
  if (rings[0]?.length > 0) polygons.push(rings.filter((ring) => ring.length > 0));
}

/** Gives an `InputError` without a place this one. */
export function atPlace<Value>(place: () => string, read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError && error.place === undefined ? new InputError(error.problem, place()) : error;
  }
}

export const narrowed = (layer: Layer, keeps: (feature: Feature) => boolean): Layer => ({
  ...layer,
  features: layer.features.filter(keeps),
});
