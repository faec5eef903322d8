import { Random } from "@tree-admm/core";
import { describe, expect, test } from "vitest";
import { NodePool } from "../../src/search/node-pool.js";

const DEPTH = 11;

/** A lopsided binary tree: a node is a leaf at full depth or after four steps to the right. */
const isLeaf = (path) => path.length === DEPTH || path.filter((step) => step === 1).length === 4;
const leavesBelow = (path) => (isLeaf(path) ? [path.join()] : [0, 1].flatMap((step) => leavesBelow([...path, step])));
const LEAVES = leavesBelow([]);

/**
 * Each tick every worker bounds a node. A status travels with the leaves that its worker has seen, as an update does with
 * its best tree, and is lost with the given chance. Worker 1 dies at the given tick.
 */
function explore(count, { seed = 1, loss = 0, death = Infinity, suspendAt = Infinity, allowance = Infinity } = {}) {
  const random = new Random(seed);
  const nodes = Array(count).fill(0);
  const workers = Array.from({ length: count }, (_, index) => {
    const pool = new NodePool();
    const seen = new Set();
    pool.join(index);
    const brancher = {
      *expand(path) {
        nodes[index]++;
        if (path.length % 4 === 0) yield;
        if (isLeaf(path)) seen.add(path.join());
        return isLeaf(path) ? [] : [0, 1];
      },
    };
    function* help() {
      pool.helpWith(brancher);
      for (;;) yield pool.help();
    }
    return { index, pool, seen, work: index === 0 ? pool.search(brancher, 1, allowance) : help() };
  });
  let ticks = 0;
  let counted = 0;
  function* searches() {
    counted = yield* workers[0].work;
  }
  const leading = searches();
  workers[0].pool.resumeWith(leading);
  for (; counted === 0; ticks++) {
    if (ticks < suspendAt) leading.next();
    else workers[0].pool.help();
    expect(ticks).toBeLessThan(10 * LEAVES.length);
    const alive = workers.filter(({ index }) => index !== 1 || ticks < death);
    for (const { work } of alive.slice(1)) work.next();
    if (ticks === death + 20) for (const { pool } of alive) pool.receive(1, null);
    if (ticks % 5 > 0) continue;
    const sent = alive.map(({ index, pool, seen }) => ({ index, status: pool.status(), seen: [...seen] }));
    for (const { index, status, seen } of sent) {
      for (const to of alive.filter((worker) => worker.index !== index && random.next() >= loss)) {
        for (const leaf of seen) to.seen.add(leaf);
        to.pool.receive(index, status);
      }
    }
  }
  return { ticks, nodes, counted, seen: [...workers[0].seen] };
}

describe("shared branch and bound", () => {
  const alone = explore(1);

  test("is depth first on one worker", () => {
    expect(alone.seen).toEqual(LEAVES);
  });

  test.each([
    [2, 1.8],
    [4, 3.5],
  ])("on %d workers leaves worker 0 under 1/%d of the nodes, and repeats few", (count, speedup) => {
    const { nodes, seen } = explore(count);
    expect(seen.toSorted()).toEqual(LEAVES);
    expect(nodes[0]).toBeLessThan(alone.nodes[0] / speedup);
    expect(nodes.reduce((a, b) => a + b)).toBeLessThan(1.3 * alone.nodes[0]);
  });

  test("counts the nodes of all workers", () => {
    const { nodes, counted } = explore(3);
    expect(alone.counted).toBe(2 * LEAVES.length - 1);
    expect(counted).toBeGreaterThanOrEqual(alone.counted);
    expect(counted).toBeLessThanOrEqual(nodes.reduce((a, b) => a + b));
  });

  test("leaves a helper without an allowance no more nodes than worker 0", () => {
    const { nodes } = explore(2, { allowance: 0 });
    expect(nodes[1]).toBeGreaterThan(0);
    expect(nodes[1]).toBeLessThanOrEqual(nodes[0]);
  });

  test("hands back a node that it had begun when its search is superseded", () => {
    const pool = new NodePool();
    const brancher = {
      *expand(path) {
        yield;
        return path.length === 0 ? [0] : [];
      },
    };
    pool.join(0);
    const first = pool.search(brancher, 1);
    while (pool.status().open.length === 0) first.next();
    pool.receive(1, { open: [{ path: [0, 1], limit: 1 }], taken: ["1 0"], closed: [], expanded: 1, quota: 0 });
    first.next();
    expect(pool.status().taken).toEqual(["1 0,1"]);
    pool.search(brancher, 1).next();
    expect(pool.status().taken).toEqual([]);
  });

  test("goes on to its end while worker 0's model is busy with other work", () => {
    const { ticks, seen } = explore(2, { suspendAt: 400 });
    expect(ticks).toBeGreaterThan(400);
    expect(seen.toSorted()).toEqual(LEAVES);
  });

  test.each([1, 2, 3, 4, 5, 6, 7, 8])("misses no leaf when messages and a worker are lost, seed %d", (seed) => {
    expect(explore(2 + (seed % 3), { seed, loss: 0.4, death: 30 * seed }).seen.toSorted()).toEqual(LEAVES);
  });
});
