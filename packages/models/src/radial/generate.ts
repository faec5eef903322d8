import { adjacency, createGraph, hopDistances, InputError, Random } from "@tree-admm/core";
import { multiRootForest } from "@tree-admm/projections";
import * as z from "zod/mini";
import { parse } from "../shared/parse.js";
import { Supply } from "./ac/supply.js";
import { compileFeeder } from "./feeder/feeder.js";
import type { RadialInstance } from "./schema.js";

const count = (least: number) => z.int().check(z.minimum(least), z.maximum(1_000_000));
const optionsSchema = z.strictObject({
  /** With the sources. */
  buses: count(2),
  /** Open branches; by default one for every 8 buses. */
  ties: z.optional(count(0)),
  /** By default one for every 150 buses or part of them. */
  sources: z.optional(count(1)),
  seed: z.optional(z.int()),
});

export type FeederOptions = z.infer<typeof optionsSchema>;

const BUSES_PER_TIE = 8;
const BUSES_PER_SOURCE = 150;
/** The mean load of a bus, per unit of 10 MVA. */
const MEAN_LOAD = 0.01;
/** The impedances are scaled to give about this largest voltage drop. */
const DROP = 0.06;
/** How far, in blocks, chance outweighs the distance to a source when the closed branches are chosen. */
const WINDING = 4;
/** Resistance and reactance for each block, and the least load, as a share of the largest, that is given the size. */
const CONDUCTORS = [
  { r: 0.4, x: 0.6, from: 0.3 },
  { r: 0.7, x: 0.65, from: 0.08 },
  { r: 1, x: 0.7, from: 0 },
];
/** A rating's ratio to the largest load that its size carries. */
const HEADROOM = 1.4;

const rounded = (value: number): number => Number(value.toPrecision(4));

/** A town's streets: buses near the points of a square grid, and a possible branch between each two neighbours. */
function layOut(buses: number, random: Random) {
  const side = Math.ceil(Math.sqrt(buses));
  const jitter = () => 0.6 * (random.next() - 0.5);
  const positions = Array.from({ length: buses }, (_, v) => ({
    node: v + 1,
    x: Number(((v % side) + jitter()).toFixed(2)),
    y: Number((Math.floor(v / side) + jitter()).toFixed(2)),
  }));
  const streets = positions.flatMap(({ node }) => [
    ...(node % side !== 0 && node < buses ? [{ from: node, to: node + 1 }] : []),
    ...(node + side <= buses ? [{ from: node, to: node + side }] : []),
  ]);
  const apart = (a: number, b: number) =>
    Math.hypot(positions[a - 1].x - positions[b - 1].x, positions[a - 1].y - positions[b - 1].y);
  return { positions, streets, apart };
}

/** Gives each closed branch the conductor that its load needs, and each tie the middle size. */
function sizeConductors(instance: RadialInstance): void {
  const feeder = compileFeeder(instance);
  const supply = new Supply(feeder);
  supply.traceAll(feeder.present);
  const { parent, feed } = supply;
  const outwards = supply.buses.subarray(0, supply.busCount);
  const beyond = Float64Array.from(instance.buses, ({ p = 0, q = 0 }) => Math.hypot(p, q));
  for (const v of outwards.toReversed()) beyond[parent[v]] += beyond[v];
  const largest = outwards.reduce<number>((most, v) => Math.max(most, beyond[v]), 0);
  const sizes = instance.branches.map(() => 1);
  const drop = new Float64Array(beyond.length);
  for (const v of outwards) {
    sizes[feed[v]] = CONDUCTORS.findIndex(({ from }) => beyond[v] >= from * largest);
    const { r, x } = CONDUCTORS[sizes[feed[v]]];
    drop[v] = drop[parent[v]] + feeder.r[feed[v]] * Math.hypot(r, x) * beyond[v];
  }
  const scale = DROP / drop.reduce((a, b) => Math.max(a, b));
  instance.branches.forEach((branch, e) => {
    const length = scale * feeder.r[e];
    branch.r = rounded(length * CONDUCTORS[sizes[e]].r);
    branch.x = rounded(length * CONDUCTORS[sizes[e]].x);
    branch.iMax = rounded(HEADROOM * largest * (CONDUCTORS[sizes[e] - 1]?.from ?? 1));
  });
}

/** A feeder whose present configuration is radial and within its limits, though seldom the best. */
export function generateFeeder(options: FeederOptions): RadialInstance {
  const { buses, seed = 1, ...given } = parse(optionsSchema, options);
  const sourceCount = given.sources ?? Math.ceil(buses / BUSES_PER_SOURCE);
  if (sourceCount >= buses) throw new InputError(`must be fewer than the ${buses} buses`, "sources");
  const random = new Random(seed);
  const { positions, streets, apart } = layOut(buses, random);
  const ids = positions.map(({ node }) => node);
  const drawn = [...ids];
  random.shuffle(drawn);
  const sources = drawn.slice(0, sourceCount).sort((a, b) => a - b);
  const isSource = new Set(sources);
  const graph = createGraph({ nodes: ids, edges: streets });
  const roots = sources.map((id) => id - 1);
  const blocks = hopDistances(adjacency(graph), roots);
  const weights = Float64Array.from(
    streets,
    ({ from, to }) => blocks[from - 1] + blocks[to - 1] + 2 * WINDING * random.next(),
  );
  const closed = new Uint8Array(streets.length);
  multiRootForest(graph, { roots }).project(weights, closed);
  const spare = [...closed.keys()].filter(
    (e) => !closed[e] && !(isSource.has(streets[e].from) && isSource.has(streets[e].to)),
  );
  const tieCount = given.ties ?? Math.min(spare.length, Math.ceil(buses / BUSES_PER_TIE));
  if (tieCount > spare.length) throw new InputError(`this feeder has room for at most ${spare.length}`, "ties");
  random.shuffle(spare);
  const built = [...[...closed.keys()].filter((e) => closed[e]), ...spare.slice(0, tieCount)];
  const instance: RadialInstance = {
    formatVersion: 1,
    model: "radial",
    name: `${buses} buses, seed ${seed}`,
    baseMVA: 10,
    sources,
    vMin: 0.9,
    vMax: 1.1,
    buses: ids.map((id) => {
      const p = isSource.has(id) ? 0 : MEAN_LOAD * (0.1 + 2.7 * random.next() ** 2);
      return { id, p: rounded(p), q: rounded(p * (0.3 + 0.3 * random.next())) };
    }),
    // Until the conductors are sized, r holds the length.
    branches: built.map((e) => ({
      ...streets[e],
      r: apart(streets[e].from, streets[e].to),
      x: 0,
      closed: closed[e] === 1,
    })),
    positions,
  };
  sizeConductors(instance);
  return instance;
}
