import type { Projection, ProjectionOptions, ProjectionPlugin } from "../contracts/projection.js";
import { InfeasibleError, InputError } from "../errors.js";
import { type Graph, nodeId } from "../graph/graph.js";
import { Random } from "../random.js";
import { type ConformanceCase, demand } from "./conformance.js";
import { allPoints, sampleGraph, sampleWeights } from "./projection-samples.js";

export interface ProjectionConformanceOptions {
  /** Whether to try it on directed graphs in place of undirected ones. */
  readonly directed?: boolean;
  /** The options to prepare it with. The graphs' ids are "v1", "v2" and so on. */
  readonly options?: ProjectionOptions | ((graph: Graph, random: Random) => ProjectionOptions);
  /** The set, stated independently. With it, `contains` and claims that the set is empty are checked too. */
  readonly isMember?: (point: Uint8Array, graph: Graph, options: ProjectionOptions) => boolean;
  /** How many graphs to try; 40 unless given. */
  readonly graphs?: number;
  readonly seed?: number;
}

interface Sample {
  readonly graph: Graph;
  readonly options: ProjectionOptions;
  readonly weights: readonly Float64Array[];
  prepare(): Projection;
}

const ROUNDING = 1e-9;
/** Neither 0 nor 1, so that an entry that is never written shows. */
const UNWRITTEN = 7;

/** The cases that a projection must pass, on small random graphs whose edge sets can all be listed. */
export function projectionConformance(
  plugin: ProjectionPlugin,
  settings: ProjectionConformanceOptions = {},
): ConformanceCase[] {
  const { isMember } = settings;
  const onEachSample = (name: string, check: (projection: Projection, sample: Sample) => void): ConformanceCase => ({
    name,
    run: () => runSamples(plugin, settings, check),
  });
  return [
    onEachSample("declares its size and exactness", (projection, { graph }) => {
      demand(projection.size === graph.edgeCount, `its size is ${projection.size} for ${graph.edgeCount} edges`);
      demand(projection.exact || !plugin.exact, "the plugin claims to be exact, and its projection does not");
    }),
    onEachSample("returns a member of its set, or says that it found none", checkMembership),
    onEachSample("gives the same answer to the same weights, whatever came before", checkDeterminism),
    onEachSample("refuses a weight that is NaN", checkRefusal),
    onEachSample("counts an excess, if it does, for exactly the forests outside its set", checkExcess),
    ...(plugin.exact ? [onEachSample("finds the minimum that enumeration finds", checkOptimality)] : []),
    ...(isMember ? [onEachSample("contains exactly the members of its set", checkContains)] : []),
  ];

  function checkContains(projection: Projection, { graph, options }: Sample): void {
    for (const point of allPoints(graph.edgeCount)) {
      const member = isMember?.(point, graph, options);
      demand(projection.contains(point) === member, `contains([${point}]) should be ${member}`);
    }
  }
}

function runSamples(
  plugin: ProjectionPlugin,
  { directed = false, options: given = {}, isMember, graphs = 40, seed = 1 }: ProjectionConformanceOptions,
  check: (projection: Projection, sample: Sample) => void,
): void {
  let prepared = 0;
  for (let index = 0; index < graphs; index++) {
    const random = new Random(seed, index);
    const graph = sampleGraph(random, directed, index === 0 ? 1 : undefined);
    const options = typeof given === "function" ? given(graph, random) : given;
    const prepare = (): Projection => plugin.prepare(graph, options);
    try {
      const projection = unlessEmpty(prepare);
      if (projection) {
        prepared++;
        check(projection, { graph, options, prepare, weights: sampleWeights(random, graph.edgeCount) });
      } else if (isMember) {
        const member = allPoints(graph.edgeCount).find((point) => isMember(point, graph, options));
        demand(!member, `it calls its set empty, but [${member}] is a member`);
      }
    } catch (error) {
      const fault = error instanceof Error ? error.message : String(error);
      throw new Error(`${plugin.name}: ${fault}\n${describe(graph, options)}`, { cause: error });
    }
  }
  demand(prepared > 0, `${plugin.name}: its set was empty on every graph, so nothing was checked`);
}

function unlessEmpty(prepare: () => Projection): Projection | null {
  try {
    return prepare();
  } catch (error) {
    if (error instanceof InfeasibleError) return null;
    throw error;
  }
}

function describe(graph: Graph, options: ProjectionOptions): string {
  const link = graph.directed ? ">" : "-";
  const edges = Array.from(graph.tail, (tail, e) => `${nodeId(graph, tail)}${link}${nodeId(graph, graph.head[e])}`);
  return `on ${graph.nodeCount} nodes with the edges [${edges.join(", ")}] and the options ${JSON.stringify(options)}`;
}

function answer(projection: Projection, weights: Float64Array): { point: Uint8Array; found: boolean } {
  const point = new Uint8Array(projection.size).fill(UNWRITTEN);
  const copy = weights.slice();
  const found = projection.project(copy, point);
  demand(typeof found === "boolean", `project returned ${found}, not true or false`);
  demand(copy.join() === weights.join(), "project changed the caller's weights");
  return { point, found };
}

function checkMembership(projection: Projection, sample: Sample): void {
  for (const weights of sample.weights) {
    const { point, found } = answer(projection, weights);
    const where = `for the weights [${weights}]`;
    demand(Math.max(0, ...point) <= 1, `${where} it left entries that are not 0 or 1: [${point}]`);
    demand(found || !projection.exact, `${where} it found no member, which only an approximate projection may`);
    demand(!found || projection.contains(point), `${where} it returned [${point}], which is not in its set`);
  }
}

function checkDeterminism(projection: Projection, sample: Sample): void {
  for (const weights of [...sample.weights, ...sample.weights.toReversed()]) {
    const [used, fresh] = [answer(projection, weights), answer(sample.prepare(), weights)];
    demand(
      used.found === fresh.found && used.point.join() === fresh.point.join(),
      `for the weights [${weights}] it returned [${used.point}] once and [${fresh.point}] another time`,
    );
  }
}

function checkRefusal(projection: Projection, sample: Sample): void {
  if (projection.size === 0) return;
  try {
    projection.project(sample.weights[0].with(-1, Number.NaN), new Uint8Array(projection.size));
  } catch (error) {
    if (error instanceof InputError) return;
    throw error;
  }
  demand(false, "it took a NaN weight without an InputError");
}

function checkOptimality(projection: Projection, sample: Sample): void {
  const members = allPoints(projection.size).filter((point) => projection.contains(point));
  for (const weights of sample.weights) {
    const value = (point: Uint8Array): number =>
      weights.reduce((sum, weight, e) => sum + weight * point[e], 0) + (projection.nodeCost?.(point) ?? 0);
    const { point } = answer(projection, weights);
    const found = value(point);
    // Only the edges in the answer count: an unused one, however heavy, excuses no error.
    const slack = ROUNDING * weights.reduce((sum, weight, e) => sum + Math.abs(weight) * point[e], Math.abs(found));
    const better = members.find((member) => value(member) < found - slack);
    demand(!better, `for the weights [${weights}] it returned [${point}], but [${better}] is lighter`);
  }
}

function checkExcess(projection: Projection, { graph }: Sample): void {
  if (!projection.excess) return;
  for (const point of allPoints(graph.edgeCount)) {
    const edges = Int32Array.from(point.keys()).filter((e) => point[e]);
    if (hasCycle(graph, edges)) continue;
    const excess = projection.excess(edges);
    demand(projection.contains(point) ? excess === 0 : excess > 0, `the excess of [${point}] is ${excess}`);
  }
}

function hasCycle({ nodeCount, tail, head }: Graph, edges: Int32Array): boolean {
  let piece = Array.from({ length: nodeCount }, (_, v) => v);
  return edges.some((e) => {
    const [a, b] = [piece[tail[e]], piece[head[e]]];
    piece = piece.map((own) => (own === a ? b : own));
    return a === b;
  });
}
