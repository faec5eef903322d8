import { branchAndBound, createGraph, EdgeList, InfeasibleError, InputError } from "@tree-admm/core";

const TICKETS = 5000;

/** A proof by branch and bound on a full binary tree. Only the leaf that worker 0 would reach last holds edge 0. */
function* branch(run, { depth, onNode, givesUp }) {
  const brancher = {
    *expand(path) {
      yield onNode?.(path);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
      if (path.length === depth && !path.includes(0)) run.offer(EdgeList.of([0]));
      return path.length < depth ? [0, 1] : [];
    },
  };
  run.offer(EdgeList.of([9]));
  if (run.nodes.helping) return run.nodes.helpWith(brancher);
  yield* branchAndBound(run, brancher, 9);
  if (!givesUp) run.raiseBound(run.best.objective);
}

/**
 * A model whose search is scripted. Two nodes are joined by parallel edges, edge e at the cost e + 1, and a restart
 * draws some of them at random, never edge 0. The job says which restart does what besides.
 */
export function openLottery(job) {
  const { restarts = 6, slices = 400, finds, proves, refutes, fails, endless, depth, options = {} } = job;
  const graph = createGraph({ edges: Array.from({ length: TICKETS }, () => ({ from: "a", to: "b" })) });
  const plan = (run) => ({
    restarts,
    split: () => null,
    *bound(_last, restart) {
      if (restart === fails) throw new InputError("this restart fails", "fails");
      if (restart === refutes) throw new InfeasibleError("the script says so");
      if (restart === finds) run.offer(EdgeList.of([0]));
      if (depth) yield* branch(run, job);
      if (restart === proves) run.raiseBound(1);
      for (let slice = 0; endless || slice < slices; slice++) {
        // Each draw depends on the best so far, so a finding that comes a slice early or late changes the result.
        const draw = 1 + ((run.random.below(TICKETS) + Math.min(run.best.objective, TICKETS)) % (TICKETS - 1));
        if (refutes === undefined && slice % 20 === 0) run.offer(EdgeList.of([draw]));
        yield;
      }
    },
    async prove() {
      run.raiseBound(run.best.objective);
    },
  });
  const evaluate = (tree) => ({ objective: tree.edges[0] + 1, violation: 0 });
  return {
    model: { name: "lottery", graph, evaluate, explain: () => ({ details: {}, violations: [] }), plan },
    options,
  };
}

/** The problem for the calling side, with options that cannot cross to another thread. */
export function lottery(job, more = {}) {
  const { model, options } = openLottery(job);
  return { model, options: { ...options, ...more } };
}

export const withoutClock = ({ seconds: _, ...result }) => result;
