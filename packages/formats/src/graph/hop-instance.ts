import type { Instance, NodeId } from "@tree-admm/core";

export interface HopInstance extends Instance {
  edges: { from: NodeId; to: NodeId; cost: number }[];
}
