import { check, EdgeList, Random } from "@tree-admm/core";
import { createModel } from "@tree-admm/models";
import { generateFeeder } from "@tree-admm/models/radial";

export const checked = (instance, environment = {}) => check(createModel(instance, environment));

/** The instance with exactly these rows closed. */
export function withClosed(instance, edges) {
  const rows = new Set(edges.map(({ row }) => row));
  return { ...instance, branches: instance.branches.map((branch, e) => ({ ...branch, closed: rows.has(e + 1) })) };
}

/** A generated feeder without limits. */
export function unlimited(options) {
  const { vMin: _low, vMax: _high, branches, ...rest } = generateFeeder(options);
  return { ...rest, branches: branches.map(({ iMax: _rating, ...branch }) => branch) };
}

/** Adds charging, shunts, taps, generation, unequal sources and, on some seeds, a PV bus. */
export function enriched(instance, seed) {
  const random = new Random(seed);
  const sometimes = (share, fields) => (random.next() < share ? fields : {});
  const regulated = seed % 2 === 0 && instance.buses.findLast(({ id }) => !instance.sources.includes(id));
  return {
    ...instance,
    buses: instance.buses.map((bus) =>
      instance.sources.includes(bus.id)
        ? { ...bus, vSet: 1 + 0.02 * random.next(), angle: random.next() }
        : {
            ...bus,
            ...sometimes(0.3, { g: 0.002 * random.next(), b: 0.01 * random.next() }),
            ...sometimes(0.2, { p: -2 * bus.p }),
            ...(bus === regulated && { vSet: 0.995 }),
          },
    ),
    branches: instance.branches.map((branch) => ({
      ...branch,
      ...sometimes(0.6, { g: 0.0002 * random.next(), b: 0.004 * random.next() }),
      ...sometimes(0.2, { tap: 0.99 + 0.02 * random.next(), shift: random.next() }),
      ...sometimes(0.5, { opensAt: random.next() < 0.5 ? "from" : "to" }),
    })),
  };
}

/** Every radial configuration's evaluation, found by opening each set of as many branches as there are loops. */
export function enumerate(instance) {
  const model = createModel(instance);
  const all = [...instance.branches.keys()];
  const found = [];
  const visit = (open, first) => {
    if (open.length < all.length - instance.buses.length + instance.sources.length) {
      for (let e = first; e < all.length; e++) visit([...open, e], e + 1);
      return;
    }
    const evaluation = model.evaluate(EdgeList.of(all.filter((e) => !open.includes(e))));
    if (evaluation.violation < Infinity) found.push({ ...evaluation, open });
  };
  visit([], 0);
  return found.sort((a, b) => a.violation - b.violation || a.objective - b.objective);
}
