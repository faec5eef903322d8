import { InputError, Random } from "@tree-admm/core";
import * as z from "zod/mini";
import { parse } from "../shared/parse.js";
import { DEFAULTS } from "./problem.js";
import { type SensorInstance, sensorInstanceSchema } from "./schema.js";

const count = z.int().check(z.minimum(1), z.maximum(100_000));
const { range, hops, maxDegree } = sensorInstanceSchema.shape;
const optionsSchema = z.strictObject({
  sensors: count,
  /** One sink stands in the middle; several stand in a ring around it. */
  sinks: z.optional(count),
  /** The square's side in metres. By default there is a sensor to every 400 m². */
  side: range,
  /** By default a sensor hears about 16 others. */
  range,
  /** Traffic and batteries differ from their defaults by up to this share. */
  variation: z.optional(z.number().check(z.minimum(0), z.lt(1))),
  hops,
  maxDegree,
  seed: z.optional(z.int()),
});

export type SensorFieldOptions = z.infer<typeof optionsSchema>;

const SPACING = 20;
const NEIGHBOURS = 16;
const MOST_REDRAWS = 1_000_000;

const centimetres = (metres: number): number => Math.round(metres * 100) / 100;

/** Sensors scattered evenly over a square. One that could reach no sink is drawn again. */
export function generateSensorField(options: SensorFieldOptions): SensorInstance {
  const { sensors, sinks = 1, seed = 1, variation = 0, hops, maxDegree } = parse(optionsSchema, options);
  const side = options.side ?? SPACING * Math.sqrt(sensors);
  const range = options.range ?? Number((side * Math.sqrt(NEIGHBOURS / Math.PI / sensors)).toPrecision(3));
  const random = new Random(seed);
  const radius = sinks > 1 ? 0.3 * side : 0;
  const nodes: SensorInstance["nodes"] = Array.from({ length: sinks }, (_, k) => ({
    id: sinks > 1 ? `sink${k + 1}` : "sink",
    x: centimetres(side / 2 + radius * Math.cos((2 * Math.PI * k) / sinks)),
    y: centimetres(side / 2 + radius * Math.sin((2 * Math.PI * k) / sinks)),
  }));
  const sinkIds = nodes.map(({ id }) => id);
  const draw = () => ({ x: centimetres(side * random.next()), y: centimetres(side * random.next()) });
  const vary = (value: number): number => value * (1 + variation * (2 * random.next() - 1));

  // Those that have joined, by square cells as wide as the range.
  const cells = new Map<string, { x: number; y: number }[]>();
  const cellOf = (x: number, y: number): string => `${Math.floor(x / range)},${Math.floor(y / range)}`;
  const enter = (point: { x: number; y: number }): void => {
    const cell = cellOf(point.x, point.y);
    if (!cells.get(cell)?.push(point)) cells.set(cell, [point]);
  };
  const heard = ({ x, y }: { x: number; y: number }): boolean =>
    [-range, 0, range].some((dx) =>
      [-range, 0, range].some((dy) =>
        cells.get(cellOf(x + dx, y + dy))?.some((p) => Math.hypot(p.x - x, p.y - y) <= range),
      ),
    );
  nodes.forEach(enter);
  let waiting = Array.from({ length: sensors }, draw);
  for (let redraws = 0; waiting.length > 0; ) {
    const before = waiting.length;
    waiting = waiting.filter((point) => {
      if (!heard(point)) return true;
      enter(point);
      const supply = variation > 0 && {
        traffic: Math.round(vary(DEFAULTS.traffic)),
        battery: Number(vary(DEFAULTS.battery).toPrecision(3)),
      };
      nodes.push({ id: nodes.length - sinks + 1, ...point, ...supply });
      return false;
    });
    if (waiting.length < before) continue;
    redraws += before;
    if (redraws > MOST_REDRAWS)
      throw new InputError(`${range} m is too short to connect a field of this size`, "range");
    waiting = waiting.map(draw);
  }
  return {
    formatVersion: 1,
    model: "sensor",
    name: `${sensors} sensors, seed ${seed}`,
    sinks: sinkIds,
    range,
    ...(hops !== undefined && { hops }),
    ...(maxDegree !== undefined && { maxDegree }),
    nodes,
  };
}
