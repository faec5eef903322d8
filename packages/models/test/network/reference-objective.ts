// The meaning of a small network instance, stated with no code of the package.
import { NODES, range } from "./combinations.js";

const sum = (values) => values.reduce((total, value) => total + value, 0);

/** The edges of the route from each node that `from` reaches. */
function routesFrom(edges, from, directed) {
  const routes = new Map([[from, []]]);
  for (const [node, route] of routes) {
    for (const edge of edges) {
      const far = edge.from === node ? edge.to : !directed && edge.to === node ? edge.from : node;
      if (!routes.has(far)) routes.set(far, [...route, edge]);
    }
  }
  return routes;
}

const isOptional = ({ terminals, prizes }) => Boolean(terminals ?? prizes);

function loadAt(instance, node) {
  const { loads, terminals = [], prizes = [], root, roots = [root] } = instance;
  if (roots.includes(node)) return 0;
  if (loads) return loads[node].load;
  return Number(!isOptional(instance) || terminals.includes(node) || prizes.some((own) => own.node === node));
}

function requiredNodes(instance) {
  const { nodes, loads = [], terminals = [], prizes = [], commodities = [], forced = [] } = instance;
  if (!isOptional(instance)) return nodes;
  const pairs = [...commodities, ...forced.map((row) => instance.edges[row - 1])];
  const drawing = loads.filter(({ node, load }) => load > 0 && !prizes.some((own) => own.node === node));
  return [...terminals, ...pairs.flatMap(({ from, to }) => [from, to]), ...drawing.map(({ node }) => node)];
}

/** A node of the tree, where the instance has no root. */
function anyRoot(instance, edges) {
  const { nodes, directed, prizes = [] } = instance;
  if (!isOptional(instance)) return nodes.find((root) => routesFrom(edges, root, directed).size === nodes.length) ?? 0;
  return edges[0]?.from ?? requiredNodes(instance)[0] ?? prizes.reduce((a, b) => (b.prize > a.prize ? b : a)).node;
}

/** The objective of the edges in these rows: +∞ if they break a limit, and null if they form no tree. */
export function objectiveOf(instance, rows) {
  const { directed, commodities = [], supplies = [], cables = [{ capacity: Infinity, factor: 1 }] } = instance;
  const edges = rows.map((row) => instance.edges[row - 1]);
  const roots = instance.roots ?? [instance.root ?? anyRoot(instance, edges)];
  const fed = new Map(roots.flatMap((root) => [...routesFrom(edges, root, directed)]));
  const nodes = isOptional(instance) ? [...fed.keys()] : instance.nodes;
  if (fed.size < nodes.length || edges.length !== nodes.length - roots.length) return null;
  if (roots.some((root) => fed.get(root).length > 0)) return null;
  if (instance.forbidden?.some((row) => rows.includes(row))) return null;

  const loadOf = (node) => loadAt(instance, node);
  const flowOn = (edge) => sum(nodes.filter((node) => fed.get(node).includes(edge)).map(loadOf));
  const degreeOf = (node) => edges.filter(({ from, to }) => from === node || to === node).length;
  const routeOf = ({ from, to }) => routesFrom(edges, from, directed).get(to);
  const longest = (routes) => Math.max(...Array.from(routes.values(), ({ length }) => length));
  const typesFor = (edge) => cables.filter(({ capacity }) => flowOn(edge) <= capacity);
  const has = (name) => instance.terms?.some((term) => term.name === name);
  const z = (edge) => Number(rows.includes(edge + 1));
  const touches = (node, wanted) =>
    rows.some((row, i) => wanted(row) && (edges[i].from === node || edges[i].to === node));
  const lengthOf = (route) => sum(route.map(({ length, cost }) => length ?? cost));
  const mostAt = (node) => instance.degrees?.find((own) => own.node === node)?.max ?? instance.maxDegree ?? Infinity;
  const ends = ({ from, to }) => [instance.positions[from], instance.positions[to]];
  const turn = ([a, b], c) => (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
  const straddles = (line, [c, d]) => turn(line, c) * turn(line, d) < 0;
  const passes = ([a, b], c) => {
    const along = (c.x - a.x) * (b.x - c.x) + (c.y - a.y) * (b.y - c.y);
    return along > 0 && Math.abs(turn([a, b], c)) < instance.clearance * Math.hypot(b.x - a.x, b.y - a.y);
  };
  if (instance.clearance && edges.some((edge) => instance.positions.some((point) => passes(ends(edge), point))))
    return null;
  const fedBy = (root) => sum([...routesFrom(edges, root, directed).keys()].map(loadOf));
  const holds = [
    requiredNodes(instance).every((node) => fed.has(node)),
    supplies.every(({ node, capacity = Infinity }) => fedBy(node) <= capacity),
    !instance.noCrossings ||
      !edges.some((e) => edges.some((f) => straddles(ends(e), ends(f)) && straddles(ends(f), ends(e)))),
    commodities.every((commodity) => routeOf(commodity)?.length <= (commodity.hops ?? Infinity)),
    longest(fed) <= (instance.depth ?? Infinity),
    nodes.every((node) => degreeOf(node) <= mostAt(node)),
    !instance.strings || nodes.every((node) => degreeOf(node) <= (roots.includes(node) ? instance.maxFeeders : 2)),
    nodes.every((node) => lengthOf(fed.get(node)) <= (instance.maxDistance ?? Infinity)),
    (instance.conflicts ?? []).every(([a, b]) => !rows.includes(a) || !rows.includes(b)),
    !has("balance") || (2.5 * z(0) + z(5) - 1.5 * z(7) <= 2 && [1, 2].includes(z(2) + z(3) + z(8) + z(10))),
    !has("relay") || !nodes.some((node) => touches(node, (row) => row <= 3) && touches(node, (row) => row > 7)),
    nodes.every((node) => longest(routesFrom(edges, node, false)) <= (instance.diameter ?? Infinity)),
    edges.every(
      (edge) => flowOn(edge) <= (edge.capacity ?? instance.capacity ?? Infinity) && typesFor(edge).length > 0,
    ),
    (instance.forced ?? []).every((row) => rows.includes(row)),
    !instance.within || (routeOf(instance.within[0])?.length <= 2 && nodes.every((node) => degreeOf(node) <= 3)),
    !instance.within || nodes.length === NODES,
    !has("leaves") || degreeOf(5) === 1,
  ];
  if (holds.includes(false)) return Infinity;
  const spent = sum([
    ...edges.map(({ fixedCost = 0 }) => fixedCost),
    ...supplies.map(({ node, cost = 0 }) => (degreeOf(node) > 0 ? cost : 0)),
    ...edges.map(
      (edge) =>
        edge.cost *
        Math.min(...typesFor(edge).map(({ factor, resistance = 0 }) => factor + resistance * flowOn(edge) ** 2)),
    ),
    ...edges.map((edge) => (edge.resistance ?? 0) * flowOn(edge) ** 2),
    ...commodities.map((pair) => (pair.demand ?? 0) * lengthOf(routeOf(pair))),
    (has("leaves") ? 4 : has("rebate") ? -9 : 0) * nodes.filter((node) => degreeOf(node) === 1).length,
  ]);
  if (spent > (instance.budget ?? Infinity) + 1e-9) return Infinity;
  return spent + sum((instance.prizes ?? []).map(({ node, prize }) => (fed.has(node) ? 0 : prize)));
}

const subsets = (count, size) =>
  size === 0 ? [[]] : range(count).flatMap((last) => subsets(last, size - 1).map((rows) => [...rows, last + 1]));

/** Every set of as many edges as a tree can have, with its objective. */
export function enumerate(instance) {
  const size = NODES - (instance.roots?.length ?? 1);
  const sizes = isOptional(instance) ? range(size + 1) : [size];
  return sizes
    .flatMap((own) => subsets(instance.edges.length, own))
    .map((rows) => ({ rows, objective: objectiveOf(instance, rows) }));
}
