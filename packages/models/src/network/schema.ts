import * as z from "zod/mini";
import { fixedEdgeFields } from "../shared/fixed-edges.js";
import {
  formatVersionSchema,
  layoutFields,
  mapEdgeFields,
  mapFields,
  nodeIdSchema,
  unitFields,
} from "../shared/parse.js";
import { LIMIT_KEYS } from "./limits/index.js";

const limit = z.optional(z.int().check(z.minimum(1)));

export const hopInstanceSchema = z.strictObject({
  formatVersion: formatVersionSchema,
  model: z.literal("hop"),
  name: z.optional(z.string()),
  directed: z.optional(z.boolean()),
  nodes: z.optional(z.array(nodeIdSchema)),
  edges: z.array(z.strictObject({ from: nodeIdSchema, to: nodeIdSchema, cost: z.number(), ...mapEdgeFields })),
  /** The limit of every commodity that has none of its own. */
  hops: limit,
  commodities: z.optional(z.array(z.strictObject({ from: nodeIdSchema, to: nodeIdSchema, hops: limit }))),
  /** Alone, a commodity from it to every node. Beside commodities, the root of the arborescence. */
  root: z.optional(nodeIdSchema),
  /** Asks for a forest with one of these in each tree, and every node within `hops` of its own. */
  roots: z.optional(z.array(nodeIdSchema).check(z.minLength(1))),
  /** The most edges at any node. */
  maxDegree: limit,
  /** The most hops between any two nodes of a tree. */
  diameter: limit,
  ...layoutFields,
  ...mapFields,
  ...unitFields,
});

export type HopInstance = z.infer<typeof hopInstanceSchema>;

const amount = z.number().check(z.minimum(0));
const name = z.string().check(z.minLength(1));

/** The keys that state the network itself. Each module in `limits` adds its own. */
const baseSchema = z.strictObject({
  ...hopInstanceSchema.shape,
  model: z.literal("network"),
  edges: z.array(
    z.strictObject({
      from: nodeIdSchema,
      to: nodeIdSchema,
      cost: z.number(),
      /** Paid when the edge is built, whatever its cable. */
      fixedCost: z.optional(amount),
      /** Data of your own, which plugins' terms can read. */
      fields: z.optional(z.record(z.string(), z.unknown())),
      /** What a demand pays to cross the edge; by default its cost. */
      length: z.optional(amount),
      /** Adds resistance × flow². */
      resistance: z.optional(amount),
      /** In place of the instance's. */
      capacity: z.optional(amount),
      ...mapEdgeFields,
    }),
  ),
  /** A `demand` adds demand × the route's length, and needs no hop limit. */
  commodities: z.optional(
    z.array(z.strictObject({ from: nodeIdSchema, to: nodeIdSchema, hops: limit, demand: z.optional(amount) })),
  ),
  /** The most hops from a root to a node, for when `hops` is the commodities' limit. */
  depth: limit,
  /** What each node draws from its root; 0 for those left out. Without the key every node but a root draws 1. */
  loads: z.optional(z.array(z.strictObject({ node: nodeIdSchema, load: amount }))),
  /** The most flow on any edge. An edge's flow is the load below it. */
  capacity: z.optional(amount),
  /** An edge takes the type of least factor that carries its flow, and costs cost × factor. A type's resistance adds resistance × flow² to its factor. */
  cables: z.optional(
    z
      .array(
        z.strictObject({
          name: z.optional(name),
          capacity: amount,
          factor: z.number().check(z.positive()),
          resistance: z.optional(amount),
        }),
      )
      .check(z.minLength(1)),
  ),
  ...fixedEdgeFields,
});

export type BaseInstance = Omit<z.infer<typeof baseSchema>, "model">;

export const networkInstanceSchema = z.strictObject({ ...baseSchema.shape, ...LIMIT_KEYS });

export type NetworkInstance = z.infer<typeof networkInstanceSchema>;
