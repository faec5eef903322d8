import { cutOff } from "../feeder/dead-sections.js";
import type { Feeder } from "../feeder/feeder.js";
import { countLoops } from "../feeder/levels.js";
import { branchLabel, branchList, busList, type SwitchingStep } from "./details.js";

/** Above these, in degrees and per unit, closing a loop is likely to draw a large circulating current. */
const SAFE_ACROSS = { angle: 10, voltage: 0.1 };

export function warnOfSteps(steps: readonly SwitchingStep[]): string[] {
  const risky = steps.flatMap(({ close, across }, i) => {
    if (!close || !across || (across.angle <= SAFE_ACROSS.angle && across.voltage <= SAFE_ACROSS.voltage)) return [];
    const difference =
      across.angle > SAFE_ACROSS.angle
        ? `a phase angle of ${across.angle.toFixed(1)}°`
        : `a voltage difference of ${across.voltage.toFixed(3)} p.u.`;
    return `step ${i + 1} closes ${branchLabel(close)} across ${difference}: check the circulating current, or open first`;
  });
  return risky.length > 10 ? [...risky.slice(0, 10), `${risky.length - 10} more steps do so too`] : risky;
}

export function warnOfChanges(feeder: Feeder, closed: Uint8Array): string[] {
  const { instance, present, dead, banks } = feeder;
  const all = [...closed.keys()];
  const reclosed = all.filter((e) => closed[e] > present[e] && instance.branches[e].outOfService);
  const dark = cutOff(feeder, (e) => closed[e]);
  const energised = [...dead.keys()].filter((v) => dead[v] && !dark[v]);
  const split = all.filter((e) => banks.next[e] >= 0 && closed[e] !== closed[banks.next[e]]);
  const opened = [...new Set(split.map((e) => (closed[e] ? banks.next[e] : e)))];
  return [
    reclosed.length > 0 &&
      `this closes what the file has out of service: ${branchList(feeder, reclosed)}; use --lock on any that is not a tie`,
    energised.length > 0 && `this energises what is switched off and has no load: ${busList(feeder, energised)}`,
    opened.length > 0 && `this opens only part of a set of parallel branches: ${branchList(feeder, opened)}`,
  ].filter((warning) => warning !== false);
}

export function warnOfMesh(feeder: Feeder, closed: Uint8Array): string[] {
  const { present, switchable, graph } = feeder;
  const { upstream, meshed, kilovolts } = feeder.levels;
  const [before, after] = [present, closed].map((state) => countLoops(feeder, (e) => upstream[e] & state[e]));
  const opened = [...closed.keys()].filter((e) => upstream[e] && closed[e] < present[e]);
  if (after < before)
    return [
      `this opens the mesh above the distribution level, at ${branchList(feeder, opened)}; --switch-levels names the levels to switch`,
    ];
  const kept = graph.tail.filter((_, e) => meshed[e] & switchable[e]);
  if (kept.length === 0) return [];
  const levels = [...new Set(Array.from(kept, (v) => kilovolts[v]))].sort((a, b) => a - b).join(", ");
  return [`the meshed grid at ${levels} kV stays closed as it is; --switch-levels names the levels to switch`];
}

export function warnOfFixedLoads(feeder: Feeder): string[] {
  const { buses, scenarios } = feeder.instance;
  const fixed = buses.flatMap(({ g = 0, pCurrent, qCurrent }, v) => (g > 0 || pCurrent || qCurrent ? v : []));
  if (!scenarios || fixed.length === 0) return [];
  return [`the scenarios do not change the loads of constant impedance or current at ${busList(feeder, fixed)}`];
}
