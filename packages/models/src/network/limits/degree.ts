import { type Cycle, type Graph, type LinkedTree, nodeLabel, type Term, type TermTracker } from "@tree-admm/core";

/** No node has more than `most` edges, entering or leaving. */
export function degreeLimit(graph: Graph, most: number): Term {
  const evaluation = { objective: 0, violation: 0 };
  return {
    onlyLimits: true,
    evaluate({ degree }) {
      evaluation.violation = 0;
      for (let v = 0; v < degree.length; v++) evaluation.violation += Math.max(0, degree[v] - most);
      return evaluation;
    },
    explain: ({ degree }) =>
      Array.from(degree).flatMap((count, v) =>
        count > most ? `node ${nodeLabel(graph, v)} has ${count} edges; the limit is ${most}` : [],
      ),
    track: (tree) => new DegreeTracker(graph, most, tree),
  };
}

class DegreeTracker implements TermTracker {
  readonly objective = 0;
  violation = 0;
  readonly excess: Float64Array;
  private readonly graph: Graph;
  private readonly most: number;
  private readonly degree: Int32Array;

  constructor(graph: Graph, most: number, { degree }: LinkedTree) {
    this.graph = graph;
    this.most = most;
    this.degree = degree;
    this.excess = new Float64Array(graph.nodeCount);
  }

  reset(): void {
    for (let v = 0; v < this.degree.length; v++) this.update(v);
  }

  price({ entering, length, child, parent }: Cycle, weights: Float64Array, change: Float64Array): number {
    const { degree, most } = this;
    const tail = this.graph.tail[entering];
    const head = this.graph.head[entering];
    const added = (degree[tail] >= most ? weights[tail] : 0) + (degree[head] >= most ? weights[head] : 0);
    for (let j = 0; j < length; j++) {
      if (change[j] === Infinity) continue;
      const a = child[j];
      const b = parent[j];
      const atA = degree[a] + (a === tail || a === head ? 1 : 0) > most ? weights[a] : 0;
      const atB = degree[b] + (b === tail || b === head ? 1 : 0) > most ? weights[b] : 0;
      change[j] += added - atA - atB;
    }
    return length;
  }

  exchange({ entering, child, parent }: Cycle, position: number): void {
    this.update(this.graph.tail[entering]);
    this.update(this.graph.head[entering]);
    this.update(child[position]);
    this.update(parent[position]);
  }

  private update(v: number): void {
    const excess = Math.max(0, this.degree[v] - this.most);
    this.violation += excess - this.excess[v];
    this.excess[v] = excess;
  }
}
