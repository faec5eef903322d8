import { createGraph, EdgeList, Random, solveModel } from "@tree-admm/core";
import { geometricCooling } from "@tree-admm/local-search";
import { createModel, solve } from "@tree-admm/models";
import { generateEuclideanGraph } from "@tree-admm/models/hop";
import { generateSensorField } from "@tree-admm/models/sensor";
import { spanningTree } from "@tree-admm/projections";
import { describe, expect, test, vi } from "vitest";
import { SmoothedAscent } from "../src/network/bound/smoothed-ascent.js";
import { neighbours } from "../src/quadratic/moves/neighbours.js";
import { annealInSet } from "../src/quadratic/moves/set-search.js";
import { anneal } from "../src/radial/exchange/annealing.js";
import { Polisher } from "../src/radial/exchange/polisher.js";
import { findChoices } from "../src/radial/feeder/choices.js";
import { compileFeeder } from "../src/radial/feeder/feeder.js";
import { CurrentModel } from "../src/radial/splitting/current-model.js";
import { Construction } from "../src/steiner/construction.js";
import { SteinerPolish } from "../src/steiner/moves/polish.js";
import { compileSteiner } from "../src/steiner/problem.js";
import { asSubproblem } from "../src/steiner/reductions/subproblem.js";
import { byAgents } from "./agents/cases.js";
import { unlimited } from "./radial/support.js";
import { grid } from "./steiner/truth.js";

// In a whole solve the other parts make up for a search that does nothing, so here each works alone.

const range = (count) => [...Array(count).keys()];

/** Solves with nothing but this work. */
const only = (model, work) =>
  solveModel({ ...model, plan: (run) => ({ restarts: 1, split: () => null, presolve: () => work(run) }) });

describe("on a feeder", () => {
  // Many ties, and a few loads that outweigh the others, make for many local minima.
  const plain = unlimited({ buses: 150, ties: 60, sources: 3, seed: 3 });
  const buses = plain.buses.map((bus, v) => (v % 5 === 0 ? bus : { ...bus, p: 0, q: 0 }));
  const instance = { ...plain, buses };
  const feeder = compileFeeder(instance);

  /** Runs the work on a polisher at the local minimum next to the present switches, and returns the loss before and after. */
  async function fromLocalMinimum(work) {
    const losses = [];
    await only(createModel(instance), function* (run) {
      const choices = findChoices(feeder, new Uint8Array(feeder.graph.nodeCount));
      const polisher = new Polisher(feeder, choices, new CurrentModel(feeder), run);
      yield* polisher.settle(feeder.present);
      losses.push(polisher.exact.objective);
      yield* work(polisher, run.random);
      polisher.exact.update();
      losses.push(polisher.exact.objective);
    });
    return losses;
  }

  test("annealing leaves a local minimum for a better one", async () => {
    const [before, after] = await fromLocalMinimum(function* ({ tree, region }, random) {
      tree.price(tree.ties[0]);
      yield* anneal(tree, region, 0.05 * tree.loopCost, 0, random);
    });
    expect(after).toBeLessThan(0.98 * before);
  });

  test("so does the iterated local search", async () => {
    const [before, after] = await fromLocalMinimum((polisher) => polisher.perturb());
    expect(after).toBeLessThan(0.98 * before);
  });

  test("recombination takes the better part of each parent", async () => {
    const [before, after] = await fromLocalMinimum(function* (polisher) {
      const { tree } = polisher;
      const best = tree.closed.slice();
      const loopOf = (tie) => {
        tree.trace(tie);
        return range(tree.length).map((i) => tree.branchAt(i));
      };
      const loops = Array.from(tree.ties, (tie) => ({ tie, loop: loopOf(tie) })).filter(({ loop }) => loop.length > 4);
      const apart = loops.find(({ loop }) => loop.every((e) => !loops[0].loop.includes(e)));
      const [first, second] = [loops[0], apart].map(({ tie, loop }) => best.with(tie, 1).with(loop[2], 0));
      yield* polisher.load(first);
      yield* polisher.recombineWith(second);
    });
    expect(after / before).toBeCloseTo(1, 6);
  });
});

describe("for a Steiner tree", () => {
  test("a restart's local search improves on shortest paths", async () => {
    const instance = grid(30, 0.1, new Random(1));
    const whole = asSubproblem(compileSteiner(instance));
    let first = 0;
    const result = await only(createModel(instance), function* (run) {
      const construction = new Construction(whole, run);
      yield* construction.connect(whole.costs);
      first = construction.offer();
      yield* new SteinerPolish(run).improve(whole, whole, [], 1e6, 0);
    });
    expect(result.objective).toBeLessThan(0.99 * first);
  });

  test("recombination takes the better part of each parent", async () => {
    // Between each two of the terminals 0, 1 and 2 there is a way of cost 2 and one of cost 4.
    const ways = [0, 1].flatMap((v) => [1, 2].map((cost) => ({ v, via: `${v}/${cost}`, cost })));
    const edges = ways.flatMap(({ v, via, cost }) => [v, v + 1].map((from) => ({ from, to: via, cost })));
    const instance = { model: "steiner", edges, terminals: [0, 1, 2] };
    const result = await only(createModel(instance), function* (run) {
      expect(run.offer(EdgeList.of([0, 1, 6, 7])).objective).toBe(6);
      yield* new SteinerPolish(run).recombine(asSubproblem(compileSteiner(instance)), EdgeList.of([2, 3, 4, 5]), 1e4);
    });
    expect(result.objective).toBe(4);
  });
});

test("annealing within a projection's set leads from the heaviest tree to the lightest", async () => {
  const { edges } = generateEuclideanGraph({ nodes: 8, seed: 1 });
  const graph = createGraph({ edges });
  const projection = spanningTree(graph);
  const [mask, heaviest] = [new Uint8Array(edges.length), new EdgeList(edges.length)];
  projection.project(
    Float64Array.from(edges, ({ cost }) => -cost),
    mask,
  );
  heaviest.assignMask(mask);
  const result = await only(createModel({ model: "hop", edges }), (run) =>
    annealInSet(graph, neighbours(graph, projection, run.random), heaviest, 2000, geometricCooling(0.05, 0.005), run),
  );
  expect(result.objective).toBeCloseTo((await solve({ model: "hop", edges })).objective, 9);
});

test("the agents' exchange search improves on their first iterations", async () => {
  const { edges } = generateEuclideanGraph({ nodes: 12, seed: 1 });
  const instance = { model: "network", edges, root: 1, capacity: 3 };
  const objective = async (polish) => (await byAgents(instance, { agents: 2, maxIterations: 60, polish })).objective;
  expect(await objective(true)).toBeLessThan(await objective(false));
});

describe("an ascent closes most of the gap that its first multipliers leave", () => {
  test("on a sensor field", async () => {
    const field = generateSensorField({ sensors: 60, variation: 0.5, sinks: 2, seed: 1 });
    const model = createModel(field);
    const first = await solveModel(
      { ...model, plan: (run) => ({ ...model.plan(run), bound: undefined }) },
      { restarts: 1, polish: false },
    );
    const { bound, objective } = await solveModel(model, { restarts: 1 });
    expect(objective - bound).toBeLessThan(0.5 * (objective - first.bound));
  });

  test("under the costs of flows", async () => {
    const { edges } = generateEuclideanGraph({ nodes: 20, seed: 1 });
    const pipes = edges.map((edge) => ({ ...edge, resistance: edge.cost / 20 }));
    const floor = await solve({ model: "hop", edges });
    const { bound, objective } = await solve({ model: "network", edges: pipes, root: 1 }, { restarts: 1 });
    expect(objective - bound).toBeLessThan(0.2 * (objective - floor.objective));
  });
});

test("among crowded routes, Sinkhorn steps give a higher first bound than subgradient steps", async () => {
  const instance = generateEuclideanGraph({ nodes: 30, commodities: 60, hops: 5, seed: 1 });
  const bound = async () => (await solve(instance, { restarts: 1, maxIterations: 0 })).bound;
  const smoothed = await bound();
  vi.spyOn(SmoothedAscent, "suits").mockReturnValue(false);
  const plain = await bound();
  vi.restoreAllMocks();
  expect(smoothed).toBeGreaterThan(1.02 * plain);
});
