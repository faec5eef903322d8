import { Random } from "@tree-admm/core";
import { QuadraticBuilder } from "@tree-admm/models/quadratic";

/** A ring with chords, so that it stays connected without any one edge. */
export function ringWithChords(nodes, chords, random) {
  const edges = Array.from({ length: nodes }, (_, v) => ({ from: v, to: (v + 1) % nodes }));
  while (edges.length < nodes + chords) {
    const from = random.below(nodes);
    edges.push({ from, to: (from + 2 + random.below(nodes - 3)) % nodes });
  }
  return edges.map((edge) => ({ ...edge, cost: 1 + 9 * random.next() }));
}

/** The least `value` over the 0/1 vectors, or Infinity. */
export function enumerate(size, value) {
  let best = Infinity;
  for (let bits = 0; bits < 2 ** size; bits++) {
    best = Math.min(best, value(Uint8Array.from({ length: size }, (_, e) => (bits >> e) & 1)));
  }
  return best;
}

/** Node 0 supplies the others through edges that cost to build, lose r·flow², and have a capacity. */
export function supplyNetwork(seed, nodes, chords, capacityShare = 0.65) {
  const random = new Random(seed);
  const edges = ringWithChords(nodes, chords, random).map((edge) => ({ ...edge, r: 0.05 + 0.3 * random.next() }));
  const demands = Array.from({ length: nodes }, (_, v) => (v === 0 ? 0 : 0.5 + 2 * random.next()));
  const capacity = capacityShare * demands.reduce((sum, demand) => sum + demand);
  const builder = new QuadraticBuilder();
  const balance = demands.map(() => []);
  edges.forEach(({ from, to, cost, r }, e) => {
    const built = builder.edge(from, to, cost);
    const flow = builder.variable(`flow ${e}`);
    builder.addSquare([[1, flow]], { weight: r });
    for (const sign of [1, -1])
      builder.constrain(
        [
          [sign, flow],
          [-capacity, built],
        ],
        { upper: 0 },
        `capacity ${e}`,
      );
    balance[to].push([1, flow]);
    balance[from].push([-1, flow]);
  });
  for (let v = 1; v < nodes; v++) builder.constrain(balance[v], { equals: demands[v] });

  /** By walking the tree, with no solver. */
  const value = (chosen) => {
    const seen = new Set();
    let total = 0;
    const below = (v) => {
      seen.add(v);
      return edges.reduce((sum, { from, to, cost, r }, e) => {
        if (!chosen[e] || (from !== v && to !== v) || seen.has(from + to - v)) return sum;
        const flow = below(from + to - v);
        total += flow > capacity ? Infinity : cost + r * flow ** 2;
        return sum + flow;
      }, demands[v]);
    };
    if (chosen.reduce((sum, one) => sum + one) !== nodes - 1) return Infinity;
    below(0);
    return seen.size === nodes ? total : Infinity;
  };
  return { instance: builder.build(), value };
}

/**
 * Costs of either sign, two squares of edge sums, and variables that only a solver can settle:
 * min (x − s)² + (y − 1)² under x + y ≤ 2, where s is a third edge sum, equals max(0, s − 1)² / 2.
 */
export function coupledEdges(seed, directed = false) {
  const random = new Random(seed);
  const edges = ringWithChords(6, 4, random).map((edge) => ({ ...edge, cost: edge.cost - 3 }));
  const [a, b, c] = [0, 1, 2].map(() => edges.map(() => 4 * random.next() - 1.5));
  const builder = new QuadraticBuilder({ directed, nodes: [0, 1, 2, 3, 4, 5] });
  const z = edges.map(({ from, to, cost }) => builder.edge(from, to, cost));
  const terms = (weights) => weights.map((weight, e) => [weight, z[e]]);
  const [x, y] = [builder.variable("x"), builder.variable("y", { lower: -Infinity })];
  builder
    .addSquare(terms(a), { constant: -2 })
    .addSquare(terms(b), { weight: 0.5 })
    .addSquare([...terms(c), [-1, x]])
    .addProduct(1, y, y)
    .addLinear([[-2, y]], 1)
    .constrain(
      [
        [1, x],
        [1, y],
      ],
      { upper: 2 },
    )
    .constrain(
      [
        [1, z[0]],
        [1, z[6]],
      ],
      { upper: 1 },
    );
  const value = (chosen) => {
    const dot = (weights) => weights.reduce((sum, weight, e) => sum + weight * chosen[e], 0);
    if (chosen[0] && chosen[6]) return Infinity;
    return dot(edges.map(({ cost }) => cost)) + (dot(a) - 2) ** 2 + dot(b) ** 2 / 2 + Math.max(0, dot(c) - 1) ** 2 / 2;
  };
  return { builder, value };
}
