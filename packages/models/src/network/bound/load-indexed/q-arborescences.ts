import { EdgeList } from "@tree-admm/core";
import type { LoadedArcs } from "./loaded-arcs.js";

/**
 * The lightest q-arborescences (Uchoa et al.): trees from a root whose flows add up as a component's do, but in which a
 * node may appear any number of times. A dynamic program over the flow finds them. Its tables hold q · nodes + v.
 */
export class QArborescences {
  /** After `solve`: how often each node appears, and the edges, each as often as it is used. */
  readonly visits: Int32Array;
  readonly used: EdgeList;
  /** By root: what each unit of load that it feeds pays, which the caller sets, and after `solve` that load. */
  readonly toll: Float64Array;
  readonly fed: Int32Array;
  /** The sum of the sizes of the value's terms, for its rounding error. */
  magnitude = 0;
  /** The lightest subtree of v that draws q in all. */
  private readonly subtree: Float64Array;
  /** The lightest single arc from v that carries q, with its subtree, and which arc that is. */
  private readonly child: Float64Array;
  private readonly childArc: Int32Array;
  /** The lightest children of v that draw q together, and what the first of them draws. */
  private readonly children: Float64Array;
  private readonly firstFlow: Int32Array;
  /** By node: its lightest component as the top, if that is below 0, with the arc from the root and its flow. */
  private readonly component: Float64Array;
  private readonly feeder: Int32Array;
  private readonly feederFlow: Int32Array;

  /** `forks` is 1 for a node that may have several children. */
  constructor(
    public arcs: LoadedArcs,
    private readonly forks: Uint8Array,
  ) {
    const { length } = arcs.loads;
    const size = length * (arcs.mostFlow + 1);
    this.visits = new Int32Array(length);
    this.toll = new Float64Array(length);
    this.fed = new Int32Array(length);
    this.used = new EdgeList(size);
    this.subtree = new Float64Array(size);
    this.child = new Float64Array(size);
    this.childArc = new Int32Array(size);
    this.children = new Float64Array(size);
    this.firstFlow = new Int32Array(size);
    this.component = new Float64Array(length);
    this.feeder = new Int32Array(length);
    this.feederFlow = new Int32Array(length);
  }

  /** Each use of an edge pays its `price`, and each visit to a node earns its `reward`. Each node is the top of at most one. */
  solve(price: Float64Array, reward: Float64Array): number {
    const { subtree, child, childArc, component, toll } = this;
    const { loads, mostFlow, start, tail, head, edge, cost } = this.arcs;
    const n = loads.length;
    child.fill(Infinity);
    component.fill(0);
    for (let q = 1; q <= mostFlow; q++) {
      const row = q * n;
      for (let v = 0; v < n; v++)
        subtree[row + v] = loads[v] > 0 && loads[v] <= q ? this.children[row - loads[v] * n + v] - reward[v] : Infinity;
      for (let a = start[q], end = start[q + 1]; a < end; a++) {
        const weight = cost[a] + price[edge[a]] + subtree[row + head[a]];
        if (loads[tail[a]] > 0) {
          if (weight >= child[row + tail[a]]) continue;
          child[row + tail[a]] = weight;
          childArc[row + tail[a]] = a;
        } else if (weight + q * toll[tail[a]] < component[head[a]]) {
          component[head[a]] = weight + q * toll[tail[a]];
          this.feeder[head[a]] = a;
          this.feederFlow[head[a]] = q;
        }
      }
      if (q < mostFlow) this.combineChildren(q);
    }
    this.visits.fill(0);
    this.fed.fill(0);
    this.used.length = 0;
    this.magnitude = 0;
    let value = 0;
    for (let v = 0; v < n; v++) {
      value += component[v];
      if (component[v] === 0) continue;
      this.fed[tail[this.feeder[v]]] += this.feederFlow[v];
      this.collect(this.feeder[v], this.feederFlow[v], price, reward);
    }
    return value;
  }

  /** After `solve`: for each arc, the weight of the lightest q-arborescence that holds it. */
  throughWeights(price: Float64Array, reward: Float64Array): Float64Array {
    const { subtree, children, forks } = this;
    const { loads, mostFlow, start, tail, head, edge, cost } = this.arcs;
    const n = loads.length;
    const through = new Float64Array(edge.length);
    // The lightest rest of a q-arborescence: above a node that draws q, and around an arc of flow q that leaves a node.
    const above = new Float64Array(subtree.length).fill(Infinity);
    const around = new Float64Array(n);
    for (let q = mostFlow; q >= 1; q--) {
      for (let v = 0; v < n; v++) {
        around[v] = loads[v] > 0 ? Infinity : q * this.toll[v];
        for (let rest = 0; loads[v] > 0 && q + loads[v] + rest <= mostFlow && (rest === 0 || forks[v]); rest++)
          around[v] = Math.min(around[v], above[(q + loads[v] + rest) * n + v] + children[rest * n + v] - reward[v]);
      }
      for (let a = start[q]; a < start[q + 1]; a++) {
        const weight = around[tail[a]] + cost[a] + price[edge[a]];
        above[q * n + head[a]] = Math.min(above[q * n + head[a]], weight);
        through[a] = weight + subtree[q * n + head[a]];
      }
    }
    return through;
  }

  private combineChildren(q: number): void {
    const { child, children, firstFlow, forks } = this;
    const n = forks.length;
    for (let v = 0; v < n; v++) {
      let least = child[q * n + v];
      let first = q;
      for (let s = forks[v] ? q >> 1 : 0; s > 0; s--) {
        const weight = child[s * n + v] + children[(q - s) * n + v];
        if (weight >= least) continue;
        least = weight;
        first = s;
      }
      children[q * n + v] = least;
      firstFlow[q * n + v] = first;
    }
  }

  private collect(arc: number, flow: number, price: Float64Array, reward: Float64Array): void {
    const { loads, head, edge, cost } = this.arcs;
    const v = head[arc];
    this.visits[v]++;
    this.used.push(edge[arc]);
    this.magnitude += Math.abs(cost[arc]) + Math.abs(price[edge[arc]]) + Math.abs(reward[v]);
    for (let left = flow - loads[v]; left > 0; ) {
      const first = this.firstFlow[left * loads.length + v];
      this.collect(this.childArc[first * loads.length + v], first, price, reward);
      left -= first;
    }
  }
}
