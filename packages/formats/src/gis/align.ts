import { InputError } from "@tree-admm/core";
import { type Box, boxAround, describeCrs, isSameCrs, type Point, polylineLength } from "@tree-admm/geometry";
import type { Frame } from "../graph/coordinates.js";
import { isOnEarth } from "../graph/distance.js";
import type { ReadInstanceOptions } from "../options.js";
import { atPlace, type Feature, type Layer, verticesOf } from "./layers/layer.js";
import { coordinatesOf } from "./messages.js";

/** The main file's coordinate system, into which all other layers are brought, and where that file lies. */
export interface MapFrame extends Frame {
  readonly box: Box;
}

/** Layers that lie this many times their size apart are not in one system. */
const FAR_APART = 100;

export const fitsOnEarth = ({ low, high }: Box): boolean => [low, high].every(([x, y]) => isOnEarth({ x, y }));

function converted(layer: Layer, convert: (point: Point) => Point): Feature[] {
  return layer.features.map((feature) =>
    atPlace(
      () => layer.placeOf(feature),
      () => ({
        ...feature,
        points: feature.points.map(convert),
        lines: feature.lines.map((line) => line.map(convert)),
        polygons: feature.polygons.map((polygon) => polygon.map((ring) => ring.map(convert))),
      }),
    ),
  );
}

async function convertedFeatures(layer: Layer, frame: MapFrame, options: ReadInstanceOptions) {
  const { warn, coordinates } = options;
  const box = boxAround(verticesOf(layer.features));
  const own = layer.crs ?? (coordinates !== "plane" && fitsOnEarth(box) ? layer.defaultCrs : undefined);
  const main = frame.crs ?? (frame.kind === "degrees" ? "CRS84" : undefined);
  if (own === undefined) {
    if (main !== undefined) warn?.(`it names no coordinate system, and is taken to be in ${describeCrs(main).name}`);
    return layer.features;
  }
  const { name, kind } = describeCrs(own);
  if (main === undefined) {
    if (kind === "degrees" && !fitsOnEarth(frame.box)) {
      const advice = "--crs names it, and --coordinates plane takes both as they are";
      throw new InputError(`it is in degrees, and the main file names no coordinate system; ${advice}`);
    }
    if (layer.crs !== undefined) warn?.(`the main file names no coordinate system, and is taken to be in ${name} too`);
    return layer.features;
  }
  if (isSameCrs(own, main)) return layer.features;
  const { convert, lacksDatumShift } = (await import("@tree-admm/geometry/reproject")).reprojection(own, main);
  if (lacksDatumShift) {
    const systems = `${name} and ${describeCrs(main).name}`;
    warn?.(`the shift between the datums of ${systems} is not known, so the layers may lie 100 m or more apart`);
  }
  return converted(layer, convert);
}

/** The layer in the main file's coordinate system. */
export async function aligned(layer: Layer, frame: MapFrame, options: ReadInstanceOptions): Promise<Layer> {
  const features = await convertedFeatures(layer, frame, options);
  const boxes = [frame.box, boxAround(verticesOf(features))];
  const sizeOf = ({ low, high }: Box): number => polylineLength([low, high]);
  const size = sizeOf(boxes[0]) + sizeOf(boxes[1]);
  if (size > 0 && sizeOf(boxAround(boxes.flatMap(({ low, high }) => [low, high]))) > FAR_APART * size) {
    const [there, here] = boxes.map(({ low }) => coordinatesOf(low, frame));
    throw new InputError(`it lies at ${here}, far from the main file at ${there}; check both coordinate systems`);
  }
  return { ...layer, features };
}
