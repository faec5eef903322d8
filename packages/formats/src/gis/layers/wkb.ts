// Well-known binary, as ISO 13249 and the GeoPackage standard define it.
import { InputError } from "@tree-admm/core";
import { type Point, type Polyline, pointsOfArc } from "@tree-admm/geometry";
import { checkLimit } from "../../limits.js";
import { LayerBytes, type VertexCount } from "./byte-reader.js";
import { addLine, addPolygon, checkedPoint, noShapes, type Shapes } from "./layer.js";

export const WKB = { point: 1, line: 2, polygon: 3, arcs: 8, compoundCurve: 9, curvePolygon: 10, triangle: 17 };
/** Multi-point, -line and -polygon, collection, multi-curve and -surface, polyhedral surface and TIN. */
const COLLECTIONS = [4, 5, 6, 7, 11, 12, 15, 16];
/** By the flags' bits 1 to 3. */
const ENVELOPE_BYTES = [0, 32, 48, 48, 64];

function times<Item>(reader: LayerBytes, read: () => Item): Item[] {
  const count = reader.uint32();
  reader.expect(4 * count);
  checkLimit("records", count);
  return Array.from({ length: count }, read);
}

function chordsOfArcs(reader: LayerBytes, controls: Polyline): Point[] {
  const line = controls.slice(0, 1);
  for (let i = 2; i < controls.length; i += 2) {
    const points = pointsOfArc(controls[i - 2], controls[i - 1], controls[i]);
    reader.countVertices(points.length);
    for (const [x, y] of points) line.push(checkedPoint(x, y));
  }
  return line;
}

function readGeometry(reader: LayerBytes, shapes: Shapes, depth: number): Shapes {
  checkLimit("nesting", depth);
  reader.littleEndian = reader.byte() === 1;
  const code = reader.uint32();
  // Heights and measures show in the thousands, or in the two highest bits.
  const plain = code & 0x3fffffff;
  const [type, thousands] = [plain % 1000, Math.floor(plain / 1000)];
  const dimensions = 2 + (code >>> 31) + ((code >>> 30) & 1) + Math.ceil(thousands / 2);
  const sequence = (): Point[] => reader.points(reader.uint32(), dimensions);
  const curves = (): Polyline[] => times(reader, () => readGeometry(reader, noShapes(), depth + 1).lines).flat();
  if (thousands > 3) throw new InputError("the geometry is damaged");
  if (type === WKB.point) {
    if (Number.isNaN(reader.peekDouble())) reader.skip(8 * dimensions);
    else shapes.points.push(...reader.points(1, dimensions));
  } else if (type === WKB.line) addLine(shapes, sequence());
  else if (type === WKB.arcs) addLine(shapes, chordsOfArcs(reader, sequence()));
  else if (type === WKB.compoundCurve)
    addLine(
      shapes,
      curves().flatMap((part, i) => part.slice(i > 0 ? 1 : 0)),
    );
  else if (type === WKB.polygon || type === WKB.triangle) addPolygon(shapes, times(reader, sequence));
  else if (type === WKB.curvePolygon) addPolygon(shapes, curves());
  else if (COLLECTIONS.includes(type)) times(reader, () => readGeometry(reader, shapes, depth + 1));
  else throw new InputError(`the geometry has the unknown type ${type}`);
  return shapes;
}

/** A GeoPackage's geometry: a header of its own, and well-known binary. */
export function readGeometryBlob(blob: Uint8Array, count: VertexCount): Shapes {
  const reader = new LayerBytes(blob, count);
  const [g, p, , flags] = [reader.byte(), reader.byte(), reader.byte(), reader.byte()];
  const envelope = ENVELOPE_BYTES[(flags >> 1) & 7];
  if (String.fromCharCode(g, p) !== "GP" || envelope === undefined) throw new InputError("the geometry is damaged");
  reader.skip(4 + envelope);
  return readGeometry(reader, noShapes(), 1);
}
