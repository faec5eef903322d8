// The geometry of a shapefile, after ESRI's technical description of 1998.
import { InputError } from "@tree-admm/core";
import { isClockwise, type Polygon, type Polyline } from "@tree-admm/geometry";
import { checkLimit } from "../../limits.js";
import { LayerBytes } from "./byte-reader.js";
import { addLine, addPolygon, atPlace, type Kind, noShapes, type Shapes } from "./layer.js";

const HEADER_BYTES = 100;
const BOX_BYTES = 32;
const POINT = 1;
/** By the type's last digit. The tens say that heights or measures follow the points. */
const KIND_OF_DIGIT: Readonly<Record<number, Kind | undefined>> = {
  1: "points",
  3: "lines",
  5: "polygons",
  8: "points",
};

const kindOfType = (type: number): Kind | undefined => (type < 30 ? KIND_OF_DIGIT[type % 10] : undefined);

/** An outer ring runs clockwise, and its holes follow it. A file that has it the other way round is taken so. */
function groupRings(rings: readonly Polyline[]): Polygon[] {
  const polygons: Polyline[][] = [];
  const outer = rings.length > 0 && isClockwise(rings[0]);
  for (const ring of rings) {
    if (isClockwise(ring) === outer) polygons.push([ring]);
    else polygons[polygons.length - 1].push(ring);
  }
  return polygons;
}

function readParts(reader: LayerBytes): Polyline[] {
  const [partCount, pointCount] = [reader.uint32(), reader.uint32()];
  reader.expect(4 * partCount + 16 * pointCount);
  checkLimit("vertices", Math.max(partCount, pointCount));
  const starts = [...Array.from({ length: partCount }, () => reader.uint32()), pointCount];
  if (starts.some((start, i) => (i === 0 ? start > 0 : start < starts[i - 1]))) {
    throw new InputError("the geometry is damaged");
  }
  return starts.slice(1).flatMap((end, i) => (end > starts[i] ? [reader.points(end - starts[i])] : []));
}

function readShape(reader: LayerBytes): Shapes {
  const shapes = noShapes();
  const type = reader.uint32();
  const kind = kindOfType(type);
  if (type === 0) return shapes;
  if (!kind)
    throw new InputError(type === 31 ? "a multipatch is not read; export its footprint" : "the geometry is damaged");
  if (type % 10 === POINT) return Number.isNaN(reader.peekDouble()) ? shapes : { ...shapes, points: reader.points(1) };
  reader.skip(BOX_BYTES);
  if (kind === "points") return { ...shapes, points: reader.points(reader.uint32()) };
  const parts = readParts(reader);
  if (kind === "lines") for (const part of parts) addLine(shapes, part);
  else for (const polygon of groupRings(parts)) addPolygon(shapes, polygon);
  return shapes;
}

/** What the header says that the file holds. */
export const kindOfShp = (bytes: Uint8Array): Kind | undefined => kindOfType(bytes[32]);

export function readShp(bytes: Uint8Array): Shapes[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  // Lengths count 16-bit words, with the most significant byte first.
  const end = bytes.length < HEADER_BYTES ? Infinity : 2 * view.getUint32(24);
  const damaged = (place?: string): InputError => new InputError("the shapefile is damaged or cut short", place);
  if (end > bytes.length || end < HEADER_BYTES) throw damaged();
  const count = { vertices: 0 };
  const records: Shapes[] = [];
  const place = (): string => `feature ${records.length + 1}`;
  for (let at = HEADER_BYTES; at < end; ) {
    const start = at + 8;
    at = start > end ? Infinity : start + 2 * view.getUint32(at + 4);
    if (at > end) throw damaged(place());
    const reader = new LayerBytes(bytes.subarray(start, at), count);
    checkLimit("records", records.push(atPlace(place, () => readShape(reader))));
  }
  return records;
}
