import { FlowEvaluator } from "../ac/flow-evaluator.js";
import type { Feeder, Scenario } from "../feeder/feeder.js";
import { LoopFinder, loopOf } from "../feeder/loops.js";
import { emergencyLimits } from "../restoration/emergency-limits.js";
import { branchLabel, branchList, branchRef, busLabel, busList, busRef, type FeederState } from "../result/details.js";
import { LIMIT_TOLERANCE } from "./objective.js";

export interface Assessment {
  readonly state: FeederState;
  /** Sentences on loops, unfed buses and a power flow that does not converge. */
  readonly faults: string[];
  /** Sentences on the voltage limits and ratings that are passed, the worst first. */
  readonly violations: string[];
  /** Sentences on generators beyond their reactive limits. */
  readonly warnings: string[];
}

/** The worst reading of each bus or branch over the scenarios: the highest of sign·value. */
class Extremes {
  readonly values: Float64Array;
  readonly scenario: Scenario[] = [];
  private readonly sign: number;

  constructor(size: number, sign: 1 | -1) {
    this.values = new Float64Array(size).fill(-sign * Infinity);
    this.sign = sign;
  }

  record(readings: Float64Array, scenario: Scenario): void {
    readings.forEach((value, i) => {
      if (this.sign * value <= this.sign * this.values[i]) return;
      this.values[i] = value;
      this.scenario[i] = scenario;
    });
  }

  worstOf<Ref>(among: readonly number[], ref: (index: number) => Ref): (Ref & { value: number }) | null {
    const { values, sign } = this;
    if (among.length === 0) return null;
    const worst = among.reduce((a, b) => (sign * values[b] > sign * values[a] ? b : a));
    return { ...ref(worst), value: values[worst] };
  }
}

const during = ({ scenarios }: Feeder, { name }: Scenario) =>
  scenarios.length > 1 ? ` in scenario ${JSON.stringify(name)}` : "";

function listViolations(feeder: Feeder, fed: number[], low: Extremes, high: Extremes, loading: Extremes): string[] {
  const found: { by: number; sentence: string }[] = [];
  const note = (by: number, when: Scenario, sentence: () => string) =>
    by > LIMIT_TOLERANCE && found.push({ by, sentence: sentence() + during(feeder, when) });
  const stated = feeder.isolation && feeder.intact ? emergencyLimits(feeder.intact) : feeder;
  for (const v of fed) {
    const at = ({ values }: Extremes) => `${busLabel(busRef(feeder, v))} is at ${values[v].toFixed(5)} p.u.`;
    const limit = (key: "vMin" | "vMax") =>
      feeder[key][v] === stated[key][v]
        ? `its limit of ${feeder[key][v]}`
        : `the ${feeder[key][v].toFixed(5)} that it had before the fault`;
    note(feeder.vMin[v] - low.values[v], low.scenario[v], () => `${at(low)}, below ${limit("vMin")}`);
    note(high.values[v] - feeder.vMax[v], high.scenario[v], () => `${at(high)}, above ${limit("vMax")}`);
  }
  loading.values.forEach((share, e) => {
    const most = feeder.mostLoading[e];
    const before = most > 1 ? `, more than the ${(100 * most).toFixed(2)}% before the fault` : "";
    const sentence = () =>
      `${branchLabel(branchRef(feeder, e))} carries ${(100 * share).toFixed(2)}% of its rating${before}`;
    note(share - most, loading.scenario[e], sentence);
  });
  return found.sort((a, b) => b.by - a.by).map(({ sentence }) => sentence);
}

function reactiveWarning(feeder: Feeder, v: number, given: number): string | false {
  const { qMin = -Infinity, qMax = Infinity } = feeder.instance.buses[v];
  const limit = Math.min(qMax, Math.max(qMin, given));
  const mvar = (power: number) => `${Number((power * feeder.instance.baseMVA).toPrecision(4))} Mvar`;
  return (
    Math.abs(given - limit) > 1e-6 * (Math.abs(given) + 1e-3) &&
    `the generator at ${busLabel(busRef(feeder, v))} holds its voltage with ${mvar(given)}, beyond its reactive limit of ${mvar(limit)}`
  );
}

/** Everything that the power flow tells about a configuration, whether or not it is radial. */
export function assess(feeder: Feeder, closed: Uint8Array): Assessment {
  const { graph, isRoot, sources, iMax, iMaxFrom, sMax, dead, restoring } = feeder;
  const ac = new FlowEvaluator(feeder);
  const { supply } = ac;
  supply.traceAll(closed);
  const fed = [...isRoot.keys()].filter((v) => supply.has(v));
  const isLost = (v: number) => feeder.isolation?.section[v] === 1 && sources.includes(v);
  const unfed = [...isRoot.keys()].filter((v) => (isRoot[v] ? isLost(v) : !dead[v] && !supply.has(v)));
  const low = new Extremes(graph.nodeCount, -1);
  const high = new Extremes(graph.nodeCount, 1);
  const current = new Extremes(graph.edgeCount, 1);
  const loading = new Extremes(graph.edgeCount, 1);
  const scenarios: { name: string; weight: number; lossKw: number }[] = [];
  const sums = { loss: 0, deviation: 0, balance: 0 };
  const warnings = new Map<number, string>();
  const converged = ac.measure(closed, (scenario) => {
    for (const v of fed) {
      const warning = feeder.vSet[v] > 0 && reactiveWarning(feeder, v, ac.flow.generated(v, scenario));
      if (warning && !warnings.has(v)) warnings.set(v, warning + during(feeder, scenario));
    }
    const { name, weight } = scenario;
    for (const place of sources.keys()) ac.readSource(place, scenario, closed);
    low.record(ac.magnitude, scenario);
    high.record(ac.magnitude, scenario);
    current.record(ac.current, scenario);
    loading.record(ac.loading, scenario);
    scenarios.push({ name, weight, lossKw: ac.loss });
    sums.loss += weight * ac.loss;
    for (const v of fed) sums.deviation += weight * (ac.magnitude[v] - 1) ** 2;
    for (const share of ac.loading) sums.balance += weight * share ** 2;
  });
  const faults: string[] = [];
  if (unfed.length > 0 && !restoring) faults.push(`no source feeds ${busList(feeder, unfed)}`);
  const loops = new LoopFinder(feeder);
  const loop = loops.find(supply);
  if (loop >= 0) {
    const others = branchList(
      feeder,
      loopOf(feeder, loops.forest, loop).filter((e) => e !== loop),
    );
    faults.push(
      `${branchLabel(branchRef(feeder, loop))} closes a loop or joins two sources${others && `, with ${others}`}`,
    );
  }
  if (!converged) {
    const when = during(feeder, feeder.scenarios[scenarios.length]);
    faults.push(`the power flow does not converge${when}: the load may be more than the network can carry`);
  }
  const whole = converged && (restoring || unfed.length === 0);
  const live = converged ? [...sources.filter((v) => !isLost(v)), ...fed] : [];
  const rated = converged ? [...iMax.keys()].filter((e) => Math.min(iMax[e], iMaxFrom[e], sMax[e]) < Infinity) : [];
  const isLive = new Set(live);
  const shown = live.filter((v) => !feeder.instance.buses[v].internal);
  const state: FeederState = {
    radial: loop < 0,
    converged,
    unfed: unfed.map((v) => busRef(feeder, v).bus),
    lossKw: whole ? sums.loss : null,
    voltageDeviation: whole ? sums.deviation : null,
    loadBalance: whole ? sums.balance : null,
    lowestVoltage: low.worstOf(shown, (v) => busRef(feeder, v)),
    highestVoltage: high.worstOf(shown, (v) => busRef(feeder, v)),
    highestLoading: loading.worstOf(rated, (e) => branchRef(feeder, e)),
    voltages: converged ? Array.from(low.values, (value, v) => (isLive.has(v) ? value : null)) : [],
    currents: converged ? Array.from(current.values) : [],
    ...(whole && feeder.instance.scenarios && { scenarios }),
  };
  return {
    state,
    faults,
    violations: converged ? listViolations(feeder, fed, low, high, loading) : [],
    warnings: [...warnings.values()],
  };
}
