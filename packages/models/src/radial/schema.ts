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
const flag = z.optional(z.boolean());
/** Each by its row, counted from 1, or by its name. */
const branchList = z.optional(z.array(z.union([z.int(), z.string()])));

const busSchema = z.strictObject({
  id: nodeIdSchema,
  name,
  /** Load less generation. */
  p: number,
  q: number,
  /** The generation that p and q include, so that the load itself is p + pGen. */
  pGen: number,
  qGen: number,
  /** A further load of constant current, as its power at 1 p.u. */
  pCurrent: number,
  qCurrent: number,
  /** The shunt admittance g + jb; a capacitor has b > 0. */
  g: number,
  b: number,
  /** The voltage that is held here: by a source in place of `vSource`, elsewhere by a generator (a PV bus). */
  vSet: positive,
  /** The reactive power that the generator of a PV bus can give. */
  qMin: number,
  qMax: number,
  /** A source's phase in degrees. */
  angle: number,
  vMin: atLeastZero,
  vMax: positive,
  /** The limits after a fault. */
  emergency: z.optional(z.strictObject({ vMin: atLeastZero, vMax: positive })),
  /** The nominal voltage in kV, which tells the levels apart. */
  baseKV: positive,
  /** The weight of its load in a restoration; 1 by default. */
  priority: atLeastZero,
  /** A bus out of service is not fed, and its branches stay open. */
  inService: flag,
  /** A point within an equivalent circuit, such as a transformer's star point. It has no voltage limits. */
  internal: flag,
});

const branchEnd = z.optional(z.enum(["from", "to"]));

const branchSchema = z.strictObject({
  from: nodeIdSchema,
  to: nodeIdSchema,
  name,
  /** Below 0 only at an internal bus. */
  r: anyValue,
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
  /** The rating as a current at the `from` end, where it is not `iMax`. */
  iMaxFrom: positive,
  /** The ratings after a fault. */
  emergency: z.optional(z.strictObject({ iMax: positive, iMaxFrom: positive, sMax: positive })),
  /** In km. */
  length: atLeastZero,
  closed: flag,
  switchable: flag,
  /** How many switches one operation of the branch takes; 1 by default. */
  switches: z.optional(z.int().check(z.minimum(1))),
  /** An open branch that may be a tie or under repair. Closing it gives a warning. */
  outOfService: flag,
  /** The only end that opens, so that the branch stays live from the other. */
  opensAt: branchEnd,
  /** Its switches, for isolating a fault. One without `at` is the branch itself. */
  switchgear: z.optional(z.array(z.strictObject({ name, at: branchEnd, closed: flag }))),
});

const scenarioSchema = z.strictObject({
  name,
  weight: atLeastZero,
  /** Multiplies every bus's p and q. */
  scale: number,
  /** Replaces the p and q of these buses. */
  loads: z.optional(z.array(z.strictObject({ bus: nodeIdSchema, p: anyValue, q: anyValue, pGen: number }))),
  /** Replaces the voltage of every source, and of these sources. */
  vSource: positive,
  sources: z.optional(z.array(z.strictObject({ bus: nodeIdSchema, vSet: aboveZero }))),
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
  /** Branches that keep their present state. */
  locked: branchList,
  /** Branches to take out of service. The search then serves the most load first, and may leave buses dark. */
  outages: branchList,
  /** Branches, or buses as "bus 7", to isolate at their nearest switches. The restoration follows an operator's rules. */
  faults: branchList,
  /** The limits after a fault, where a bus or branch has none of its own. `loading` multiplies the normal ratings. */
  emergency: z.optional(z.strictObject({ vMin: atLeastZero, vMax: positive, loading: positive })),
  /** The nominal voltages, in kV, at which to switch. The other levels stay as they are, and may be meshed. */
  switchLevels: z.optional(z.array(aboveZero).check(z.minLength(1))),
  /** Ranks the number of operations above the objective. */
  fewestOperations: flag,
  /** A generator at a reactive limit stays there, and no longer holds its voltage. */
  enforceQLimits: flag,
  /** The weights of the loss in kW (1 unless given), of Σ (|V| − 1)² over buses and of Σ loading² over branches. */
  objective: z.optional(z.strictObject({ loss: atLeastZero, voltageDeviation: atLeastZero, loadBalance: atLeastZero })),
  scenarios: z.optional(z.array(scenarioSchema).check(z.minLength(1))),
  ...layoutFields,
});

export type RadialInstance = z.infer<typeof radialInstanceSchema>;
