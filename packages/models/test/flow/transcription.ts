// The centralized flow algorithm of arXiv 2508.11078, section 3.2, equation by equation, with flow leaving the origin.
// It shares no code with the library: the convex step is a projection by Dykstra's method, and trees are enumerated.

/** The paper leaves ties open. Here they go to 0 and to the earlier edges. */
const TIE = 1e-9;

/** The point nearest to `target` with lower ≤ Σ coefficient·x[index] ≤ upper in every constraint. */
function nearestPoint(target, constraints) {
  const x = [...target];
  const correction = constraints.map(() => 0);
  for (let moved = 1; moved > 1e-13; ) {
    moved = 0;
    constraints.forEach(({ terms, lower, upper }, k) => {
      const norm = terms.reduce((sum, [, a]) => sum + a * a, 0);
      const value = terms.reduce((sum, [i, a]) => sum + a * x[i], 0) + correction[k] * norm;
      const change = (value - Math.min(Math.max(value, lower), upper)) / norm - correction[k];
      for (const [i, a] of terms) x[i] -= change * a;
      correction[k] += change;
      moved = Math.max(moved, Math.abs(change));
    });
  }
  return x;
}

/** Every spanning tree, or every arborescence, as a 0/1 vector. */
function allTrees(nodes, edges, directed) {
  const spansFrom = (root, chosen) => {
    const reached = new Set([root]);
    for (const _ of nodes) {
      for (const { from, to } of chosen) {
        if (reached.has(from)) reached.add(to);
        if (reached.has(to) && !directed) reached.add(from);
      }
    }
    return reached.size === nodes.length;
  };
  const vectors = Array.from({ length: 2 ** edges.length }, (_, bits) => edges.map((_, e) => (bits >> e) & 1));
  return vectors.filter((z) => {
    const chosen = edges.filter((_, e) => z[e]);
    return chosen.length === nodes.length - 1 && nodes.some((root) => spansFrom(root, chosen));
  });
}

/** Σ, over the variables (w, u¹, u², …). */
function relaxedSet({ nodes, edges, commodities, hops, directed }) {
  const arcs = edges.flatMap(({ from, to }, edge) => [
    { from, to, edge },
    ...(directed ? [] : [{ from: to, to: from, edge }]),
  ]);
  const size = edges.length + commodities.length * arcs.length;
  const constraints = Array.from({ length: size }, (_, i) => ({ terms: [[i, 1]], lower: 0, upper: 1 }));
  commodities.forEach((commodity, f) => {
    const sum = (coefficient) => arcs.map((arc, a) => [edges.length + f * arcs.length + a, Number(coefficient(arc))]);
    for (const i of nodes) {
      const supply = (i === commodity.from) - (i === commodity.to);
      constraints.push({ terms: sum(({ from, to }) => (from === i) - (to === i)), lower: supply, upper: supply });
    }
    for (const e of edges.keys()) {
      constraints.push({ terms: [...sum(({ edge }) => edge === e), [e, -1]], lower: -Infinity, upper: 0 });
    }
    constraints.push({ terms: sum(() => 1), lower: -Infinity, upper: hops });
  });
  return { constraints, flows: size - edges.length };
}

export function* publishedIterates(instance, rho) {
  const { constraints, flows } = relaxedSet(instance);
  const trees = allTrees(instance.nodes, instance.edges, instance.directed);
  const c = instance.edges.map(({ cost }) => cost);
  let z = c.map(() => 1);
  let y = Array(flows).fill(0);
  let mu = c.map(() => 0);
  let eta = Array(flows).fill(0);
  for (;;) {
    // argmin over Σ of cᵀw + ρ/2 ‖z − w + μ‖² + ρ/2 ‖y − u + η‖², with the square completed
    const target = [...c.map((_, e) => z[e] + mu[e] - c[e] / rho), ...y.map((_, a) => y[a] + eta[a])];
    const step = nearestPoint(target, constraints);
    const [w, u] = [step.slice(0, c.length), step.slice(c.length)];
    // argmin over the trees of ‖z − w + μ‖²
    const distance = (tree) => tree.reduce((sum, value, e) => sum + (value - w[e] + mu[e]) ** 2, 0);
    z = trees.reduce((best, tree) => (distance(tree) < distance(best) - TIE ? tree : best));
    // argmin over {0, 1} of ‖y − u + η‖²
    y = u.map((_, a) => ((1 - u[a] + eta[a]) ** 2 < (0 - u[a] + eta[a]) ** 2 - TIE ? 1 : 0));
    mu = mu.map((value, e) => value + z[e] - w[e]);
    eta = eta.map((value, a) => value + y[a] - u[a]);
    yield { relaxed: [...w, ...u], discrete: [...z, ...y], dual: [...mu, ...eta] };
  }
}
