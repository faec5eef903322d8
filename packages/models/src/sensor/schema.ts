import * as z from "zod/mini";
import { formatVersionSchema, layoutFields, nodeIdSchema } from "../shared/parse.js";

const limit = z.optional(z.int().check(z.minimum(1)));
const positive = z.optional(z.number().check(z.positive()));
const nonnegative = z.optional(z.number().check(z.minimum(0)));

/** `traffic` is the bits that a sensor itself produces in a round, and `battery` its joules. */
const supplyFields = { traffic: nonnegative, battery: positive };

export const sensorInstanceSchema = z.strictObject({
  formatVersion: formatVersionSchema,
  model: z.literal("sensor"),
  name: z.optional(z.string()),
  /** The sensors and the sinks, in metres or, with `geographic`, in degrees of longitude and latitude. */
  nodes: z
    .array(z.strictObject({ id: nodeIdSchema, x: z.number(), y: z.number(), ...supplyFields }))
    .check(z.minLength(1)),
  /** These nodes collect the data, and have no battery to run out. */
  sinks: z.array(nodeIdSchema).check(z.minLength(1)),
  /** The longest link in metres. Without it every node hears every other. */
  range: positive,
  /** For each sensor that gives none of its own. */
  ...supplyFields,
  /** Joules per bit: to run the radio, and for the amplifier per m² and per m⁴. */
  radio: z.optional(z.strictObject({ electronics: positive, freeSpace: nonnegative, multipath: nonnegative })),
  /** The most hops from a sensor to its sink. */
  hops: limit,
  /** The most links at any node, sinks included. */
  maxDegree: limit,
  geographic: layoutFields.geographic,
});

export type SensorInstance = z.infer<typeof sensorInstanceSchema>;
