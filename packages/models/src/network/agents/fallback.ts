import { Search, warnOnce } from "@tree-admm/core";
import type { Fallback, LocalContext, Share } from "@tree-admm/core/consensus";
import { modelOf } from "../model.js";
import type { NetworkInstance } from "../schema.js";
import { costsByRank } from "./construction.js";
import { compileCommon, type LocalData, ownLoads } from "./local-data.js";

/** An attempt's slices of about a millisecond. Those for the edges let a large graph's constructions finish. */
const SLICES = { fixed: 300, perEdge: 0.005 };

/** A record has four numbers: its kind, and then (from, to, hops), (node, load, 0) or (edge, capacity, 0). */
const RECORD = { length: 4, commodity: 1, load: 2, capacity: 3 };

function ownRecords(local: LocalData): number[][] {
  const { data, nodes, listedCommodities } = local;
  const records = listedCommodities.map(({ from, to, hops }) => [RECORD.commodity, from, to, hops]);
  if (!data.hasFlows) return records;
  const loads = ownLoads(local);
  for (const v of nodes) records.push([RECORD.load, v, loads[v], 0]);
  for (const { edge, capacity } of data.edges)
    if (capacity !== undefined) records.push([RECORD.capacity, edge, capacity, 0]);
  return records;
}

/** The keys of an instance with these costs and all that was disclosed. */
function disclosedKeys({ topology }: Share, costs: Float64Array, records: Float64Array): Partial<NetworkInstance> {
  const { nodes, tail, head } = topology;
  const edges: NetworkInstance["edges"] = tail.map((v, e) => ({ from: nodes[v], to: nodes[head[e]], cost: costs[e] }));
  const commodities: NetworkInstance["commodities"] = [];
  const loads: NetworkInstance["loads"] = [];
  for (let at = 0; at < records.length; at += RECORD.length) {
    const [kind, i, value, hops] = records.subarray(at, at + RECORD.length);
    if (kind === RECORD.commodity) commodities.push({ from: nodes[i], to: nodes[value], hops });
    else if (kind === RECORD.load) loads.push({ node: nodes[i], load: value });
    // The two owners of an edge may differ.
    else edges[i].capacity = Math.min(value, edges[i].capacity ?? Infinity);
  }
  // Without loads each node would draw 1, which the common capacity was not meant for.
  return { edges, commodities, ...(loads.length > 0 ? { loads } : { capacity: undefined, cables: undefined }) };
}

/** The centralized solve, constructions first, on the true limits and with the iteration's ranks for costs. */
export function centralFallback(share: Share, local: LocalData, context: LocalContext): Fallback {
  const { warn = warnOnce } = context;
  const { edgeCount } = local.graph;
  return {
    disclose() {
      const records = ownRecords(local);
      if (records.length > 0 && local.agents > 1)
        warn(
          "the agents had no feasible tree, so they told their coordinator their commodities, loads and capacities, " +
            "but no cost; the option disclose: false (--no-disclose) forbids that",
        );
      return Float64Array.from(records.flat());
    },
    search({ disclosed, ranking, random, seconds }) {
      // Random factors let the constructions differ between attempts.
      const costs = costsByRank(edgeCount, ranking).map((rank) => rank * (1 + random.next()));
      const problem = compileCommon(share, local.data, context, disclosedKeys(share, costs, disclosed));
      const search = new Search(modelOf(problem), { seed: random.below(2 ** 31), timeLimit: seconds, warn() {} });
      for (let left = SLICES.fixed + SLICES.perEdge * edgeCount; left > 0 && search.advance(); ) left--;
      return search.best.violation < Infinity ? search.best.tree : null;
    },
  };
}
