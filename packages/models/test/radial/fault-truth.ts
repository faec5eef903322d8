// Small feeders with a fault, and the best plan under the operator's rules from every state of their switches.
import { Random } from "@tree-admm/core";
import { fedBuses } from "./brute-force.js";
import { gaussSeidel } from "./gauss-seidel.js";

/** Switches at some ends, two or three voltage levels, and by chance: priorities, emergency limits, generation, charging. */
export function faultedFeeder(seed, count = 8, ties = 3) {
  const random = new Random(seed, 7);
  const sometimes = (share, fields) => (random.next() < share ? fields : {});
  const [rich, sources] = [random.next() < 0.4, random.next() < 0.4 ? [0, 1] : [0]];
  const buses = Array.from({ length: count }, (_, id) => {
    const p = sources.includes(id) || random.next() < 0.2 ? 0 : (1 + random.below(9)) / 100;
    return {
      ...{ id, p, q: 0.4 * p, baseKV: random.next() < 0.2 ? 10 : 20 },
      ...(rich && p > 0 && sometimes(0.25, { p: p - 0.06, pGen: 0.06 })),
      ...sometimes(0.2, { priority: 1 + random.below(4) }),
    };
  });
  const branch = (from, to, closed) => {
    const ends = [["from"], ["to"], ["from", "to"], ["to", "from"], ["from", "to"], []][random.below(closed ? 6 : 5)];
    const iMax = 0.05 + 0.2 * random.next();
    return {
      ...{ from, to, closed, r: 0.02 + 0.1 * random.next(), x: 0.05 * random.next(), switchable: ends.length > 0 },
      switchgear: ends.map((at, i) => ({ name: `switch ${from}${to} ${at}`, at, closed: closed || i > 0 })),
      ...(ends.length > 0 && { opensAt: ends[0] }),
      ...sometimes(0.5, { iMax, ...sometimes(0.4, { emergency: { iMax: 1.3 * iMax } }) }),
      ...(rich && sometimes(0.4, { b: 0.02 * random.next() })),
    };
  };
  const branches = buses.slice(sources.length).map(({ id }) => branch(random.below(id), id, true));
  while (branches.length < count - sources.length + ties) {
    const [from, to] = [random.below(count), random.below(count)];
    if (from !== to) branches.push(branch(from, to, false));
  }
  const vMin = 0.94 + 0.04 * random.next();
  return {
    ...{ model: "radial", baseMVA: 1, sources, buses, branches, vMin },
    faults: [random.next() < 0.2 ? `bus ${random.below(count)}` : 1 + random.below(branches.length)],
    ...sometimes(0.3, { emergency: { vMin: vMin - 0.02 } }),
    ...sometimes(0.15, { maxSwitching: random.below(3) }),
  };
}

/** The faulted section, among buses and conductors ("e3") that are joined wherever there is no switch. */
function sectionOf({ branches, faults: [fault] }) {
  const section = new Set([typeof fault === "string" ? Number(fault.slice(4)) : `e${fault - 1}`]);
  const joints = branches.flatMap((branch, e) =>
    ["from", "to"]
      .filter((end) => !branch.switchgear.some(({ at }) => at === end))
      .map((end) => [branch[end], `e${e}`]),
  );
  for (const part of section) for (const [a, b] of joints) if (a === part || b === part) section.add(a).add(b);
  return section;
}

/** The branches once the section is parted from all else. `barred` ones stay open. */
function isolated(instance, section) {
  return instance.branches.map((branch, e) => {
    const near = ["from", "to"].filter((end) => section.has(branch[end]));
    if (near.length === 0 && !section.has(`e${e}`)) return branch;
    const charged = !section.has(`e${e}`) && near.length === 1 && (branch.closed || branch.opensAt === near[0]);
    return { ...branch, closed: false, barred: true, opensAt: charged ? near[0] : undefined };
  });
}

/** The flow of the fed part, by bus id and by branch; and the steps of its walk from the sources. */
function flowOf(instance, branches) {
  const fed = fedBuses(
    instance,
    branches.filter(({ closed }) => closed),
  );
  const buses = instance.buses.filter(({ id }) => fed.has(id));
  const live = branches.map((branch) =>
    fed.has(branch.opensAt === "from" ? branch.to : branch.from) ? branch : { closed: false },
  );
  const { lossKw, voltages, currents } = gaussSeidel({ ...instance, buses, branches: live });
  return { lossKw, currents, voltages: new Map(buses.map(({ id }, i) => [id, voltages[i]])) };
}

/** "branch>bus" for each transformer that feeds its upper side; undefined if the fed part has a loop. */
function upwardFeeds({ sources, buses }, branches) {
  const [fed, used, upward] = [new Set(sources), new Set(), []];
  for (const near of fed) {
    for (const [e, { from, to, closed }] of branches.entries()) {
      if (!closed || used.has(e) || (from !== near && to !== near)) continue;
      const far = from + to - near;
      if (fed.has(far)) return undefined;
      if (buses[far].baseKV > buses[near].baseKV) upward.push(`${e}>${far}`);
      used.add(e);
      fed.add(far);
    }
  }
  return upward;
}

/** The weighted load left dark, the operations and the loss of the best plan, with the section's buses; or no `best`. */
export function bestPlan(instance) {
  const { buses, sources, maxSwitching = Infinity } = instance;
  const section = sectionOf(instance);
  const start = isolated(instance, section);
  const [before, upBefore] = [flowOf(instance, instance.branches), upwardFeeds(instance, instance.branches)];
  const loadOf = ({ p, pGen = 0 }) => Math.round(1e3 * (p + pGen));
  const darkIn = (branches) => {
    const fed = fedBuses(
      instance,
      branches.filter(({ closed }) => closed),
    );
    return buses.filter((bus) => !fed.has(bus.id) && loadOf(bus) > 0);
  };
  const cutOff = darkIn(start);
  const free = [...start.keys()].filter((e) => start[e].switchable && !start[e].barred);
  const plans = [];
  for (let bits = 0; bits < 2 ** free.length; bits++) {
    const moved = free.filter((_, i) => (bits >> i) & 1);
    const branches = start.map((branch, e) => (moved.includes(e) ? { ...branch, closed: !branch.closed } : branch));
    const upward = moved.length <= maxSwitching && upwardFeeds(instance, branches);
    if (!upward || upward.some((feed) => !upBefore.includes(feed))) continue;
    const dark = darkIn(branches);
    if (dark.some((bus) => !cutOff.includes(bus))) continue;
    const weighted = dark.reduce((sum, bus) => sum + loadOf(bus) * (bus.priority ?? 1), 0);
    plans.push({ branches, ranks: [weighted, moved.length] });
  }
  const lowest = instance.emergency?.vMin ?? instance.vMin;
  let best = null;
  for (const { branches, ranks } of plans.sort((a, b) => a.ranks[0] - b.ranks[0] || a.ranks[1] - b.ranks[1])) {
    if (best && `${ranks}` !== `${best.ranks}`) break;
    const { lossKw, voltages, currents } = flowOf(instance, branches);
    const holds =
      [...voltages].every(
        ([id, at]) => sources.includes(id) || at >= Math.min(lowest, before.voltages.get(id)) - 1e-8,
      ) &&
      branches.every(
        ({ iMax = Infinity, emergency }, e) =>
          currents[e] <= Math.max(emergency?.iMax ?? iMax, before.currents[e]) + 1e-8,
      );
    if (holds && !(best?.lossKw <= lossKw)) best = { ranks, lossKw };
  }
  return { best, section: buses.map(({ id }) => id).filter((id) => section.has(id)) };
}
