import { edgeLabel } from "../graph/graph.js";
import { type Warn, warnOnce } from "../warn.js";
import type { AgentPlugin } from "./contracts.js";
import { cachedTopology } from "./overlay.js";
import type { Share } from "./share.js";
import { agentPluginFor } from "./split.js";

/** Agent `from`'s copy of something that agent `to` holds too. */
export interface Replica {
  readonly from: number;
  readonly to: number;
  readonly item: string;
  /** Equal data gives equal text. */
  readonly value: string;
}

const MOST_NAMED = 5;

const sortKeys = (_key: string, value: unknown): unknown =>
  typeof value === "object" && value !== null && !Array.isArray(value)
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
    : value;

/** The data of a share's border edges, and what all agents have in common, once for each neighbour. */
export function replicasOf(share: Share, plugins: readonly AgentPlugin[]): Replica[] {
  const data = agentPluginFor(plugins, share.model).replicated?.(share);
  if (!data) return [];
  const { agent: from, topology } = share;
  const { graph } = cachedTopology(share);
  const common = JSON.stringify(data.common, sortKeys);
  const replicas = share.neighbours.map((to) => ({ from, to, item: "the keys that all shares hold", value: common }));
  // True costs must stay here, and noisy ones differ between an edge's two owners.
  if (share.noise) return replicas;
  for (let e = 0; e < graph.edgeCount; e++) {
    const [a, b] = [topology.owner[graph.tail[e]], topology.owner[graph.head[e]]];
    if (a === b || (a !== from && b !== from)) continue;
    const value = JSON.stringify(data.edges.get(e) ?? null, sortKeys);
    replicas.push({ from, to: a === from ? b : a, item: edgeLabel(graph, e), value });
  }
  return replicas;
}

/** Compares replicas with their counterparts among `others`. Both ends of a disagreement give the same sentence. */
export function describeDisagreements(own: readonly Replica[], others: readonly Replica[]): string[] {
  const theirs = new Map(others.map(({ from, to, item, value }) => [`${to} ${from} ${item}`, value]));
  const sentences = own
    .filter(({ from, to, item, value }) => (theirs.get(`${from} ${to} ${item}`) ?? value) !== value)
    .map(
      ({ from, to, item }) =>
        `the shares of agents ${Math.min(from, to)} and ${Math.max(from, to)} disagree about ${item}`,
    );
  const distinct = [...new Set(sentences)];
  if (distinct.length <= MOST_NAMED) return distinct;
  return [...distinct.slice(0, MOST_NAMED), `the shares disagree in ${distinct.length - MOST_NAMED} more places`];
}

/** For shares that are all in one place. */
export function warnOfDisagreements(
  shares: readonly Share[],
  plugins: readonly AgentPlugin[],
  warn: Warn = warnOnce,
): void {
  const replicas = shares.flatMap((share) => replicasOf(share, plugins));
  for (const sentence of describeDisagreements(replicas, replicas)) warn(sentence);
}
