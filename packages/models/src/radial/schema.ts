import * as z from "zod/mini";
import { formatVersionSchema, layoutFields, nodeIdSchema } from "../shared/parse.js";

/** Products of a few values must stay finite, and above 0 where they divide. */
export const RANGE = { least: 1e-30, most: 1e30 };

const anyValue = z.number().check(z.minimum(-RANGE.most), z.maximum(RANGE.most));
const notNegative = anyValue.check(z.minimum(0));
const aboveZero = anyValue.check(z.positive(), z.minimum(RANGE.least));
const number = z.optional(anyValue);
const positive = z.optional(aboveZero);
const atLeastZero = z.optional(notNegative);
const name = z.optional(z.string());

const busSchema = z.strictObject({
  id: nodeIdSchema,
  name,
  /** Load less generation. */
  p: number,
  q: number,
  /** The shunt admittance g + jb; a capacitor has b > 0. */
  g: number,
  b: number,
  /** The voltage that is held here: by a source in place of `vSource`, elsewhere by a generator (a PV bus). */
  vSet: positive,
  /** A source's phase in degrees. */
  angle: number,
  vMin: atLeastZero,
  vMax: positive,
  /** A bus out of service is not fed, and its branches stay open. */
  inService: z.optional(z.boolean()),
});

const branchSchema = z.strictObject({
  from: nodeIdSchema,
  to: nodeIdSchema,
  name,
  r: notNegative,
  x: anyValue,
  /** The whole shunt admittance g + jb, half of it at each end. */
  g: number,
  b: number,
  /** An ideal transformer at the `from` end: its ratio, and its phase shift in degrees. */
  tap: positive,
  shift: number,
  /** Ratings, as a current and as an apparent power. */
  iMax: positive,
  sMax: positive,
  closed: z.optional(z.boolean()),
  switchable: z.optional(z.boolean()),
  /** The only end that opens, so that the branch stays live from the other. */
  opensAt: z.optional(z.enum(["from", "to"])),
});

const scenarioSchema = z.strictObject({
  name,
  weight: atLeastZero,
  /** Multiplies every bus's p and q. */
  scale: number,
  /** Replaces the p and q of these buses. */
  loads: z.optional(z.array(z.strictObject({ bus: nodeIdSchema, p: anyValue, q: anyValue }))),
});

/** Electrical values are per unit of `baseMVA` and of each bus's nominal voltage. */
export const radialInstanceSchema = z.strictObject({
  formatVersion: formatVersionSchema,
  model: z.literal("radial"),
  name,
  baseMVA: aboveZero,
  sources: z.array(nodeIdSchema).check(z.minLength(1)),
  vSource: positive,
  /** The limits of every bus that has none of its own. */
  vMin: atLeastZero,
  vMax: positive,
  buses: z.array(busSchema).check(z.minLength(1)),
  branches: z.array(branchSchema),
  /** The most branches that may change state; closing one and opening another counts as two. */
  maxSwitching: z.optional(z.int().check(z.minimum(0))),
  /** The weights of the loss in kW (1 unless given), of Σ (|V| − 1)² over buses and of Σ loading² over branches. */
  objective: z.optional(z.strictObject({ loss: atLeastZero, voltageDeviation: atLeastZero, loadBalance: atLeastZero })),
  scenarios: z.optional(z.array(scenarioSchema).check(z.minLength(1))),
  ...layoutFields,
});

export type RadialInstance = z.infer<typeof radialInstanceSchema>;
