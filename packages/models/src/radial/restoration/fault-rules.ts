import { FlowEvaluator } from "../ac/flow-evaluator.js";
import { cutOff } from "../feeder/dead-sections.js";
import type { Feeder } from "../feeder/feeder.js";
import { emergencyLimits } from "./emergency-limits.js";
import { findUpperEnds } from "./upward-feeding.js";

/** A reading that was beyond its limit may rise by this much, which is the power flow's own error. */
const UNCHANGED = 1e-7;

/** The worst readings over the scenarios before the fault. Without a power flow they are all within any limit. */
function readingsBefore(intact: Feeder) {
  const { graph, normal, sources } = intact;
  const ac = new FlowEvaluator(intact);
  const low = new Float64Array(graph.nodeCount).fill(Infinity);
  const high = new Float64Array(graph.nodeCount);
  const loading = new Float64Array(graph.edgeCount);
  ac.supply.traceAll(normal);
  ac.measure(normal, (scenario) => {
    for (const place of sources.keys()) ac.readSource(place, scenario, normal);
    for (const v of ac.supply.buses.subarray(0, ac.supply.busCount)) {
      low[v] = Math.min(low[v], ac.magnitude[v]);
      high[v] = Math.max(high[v], ac.magnitude[v]);
    }
    for (const e of loading.keys()) loading[e] = Math.max(loading[e], ac.loading[e]);
  });
  return { low, high, loading };
}

/** The feeder under an operator's rules; `intact` is the same one before its faults. */
export function underFaultRules(isolated: Feeder, intact: Feeder): Feeder {
  const limits = emergencyLimits(intact);
  const { low, high, loading } = readingsBefore({ ...intact, ...limits });
  const dark = cutOff(isolated, (e) => isolated.present[e]);
  const isLoaded = (v: number) => isolated.scenarios.some(({ load }) => load[v] > 0);
  return {
    ...isolated,
    ...limits,
    vMin: limits.vMin.map((limit, v) => (low[v] < limit ? low[v] - UNCHANGED : limit)),
    vMax: limits.vMax.map((limit, v) => (high[v] > limit ? high[v] + UNCHANGED : limit)),
    mostLoading: loading.map((share) => (share > 1 ? share + UNCHANGED : 1)),
    staysFed: dark.map((cut, v) => Number(!cut && !isolated.isRoot[v] && isLoaded(v))),
    upperEnd: findUpperEnds(isolated),
    fewestOperations: true,
  };
}
