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

/** Sums of these must stay finite. */
const amount = z.number().check(z.minimum(0), z.maximum(1e150));

export const steinerInstanceSchema = z.strictObject({
  formatVersion: formatVersionSchema,
  model: z.literal("steiner"),
  name: z.optional(z.string()),
  nodes: z.optional(z.array(nodeIdSchema)),
  edges: z.array(z.strictObject({ from: nodeIdSchema, to: nodeIdSchema, cost: amount, ...mapEdgeFields })),
  /** The nodes that the tree must contain. */
  terminals: z.optional(z.array(nodeIdSchema)),
  /** What it costs to leave each of these nodes out. */
  prizes: z.optional(z.array(z.strictObject({ node: nodeIdSchema, prize: amount }))),
  /** One more node that the tree must contain. */
  root: z.optional(nodeIdSchema),
  ...fixedEdgeFields,
  ...layoutFields,
  ...mapFields,
  ...unitFields,
});

export type SteinerInstance = z.infer<typeof steinerInstanceSchema>;
