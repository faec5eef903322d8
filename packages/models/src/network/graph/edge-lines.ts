import { type Graph, InputError, indexNodes, nodeLabel } from "@tree-admm/core";
import { type Point, type Polyline, polylinesCross, segmentsCross } from "@tree-admm/geometry";
import { KeySorter } from "@tree-admm/projections";
import type { BaseInstance } from "../schema.js";

/** The edges as lines on the map: straight between their ends' positions, unless they have a path. */
export class EdgeLines {
  /** After `frame`: the least and greatest x and y of one edge. */
  readonly box = new Float64Array(4);
  private readonly x: Float64Array;
  private readonly y: Float64Array;
  /** For each bent edge its place in `paths`, else −1; four entries of `pathBoxes` belong to each. */
  private readonly bent: Int32Array | null;
  private readonly paths: Polyline[] = [];
  private readonly pathBoxes: Float64Array;
  private readonly sorter: KeySorter;
  private readonly boxes: Float64Array;

  private constructor(
    readonly graph: Graph,
    readonly points: readonly Point[],
    edges: BaseInstance["edges"],
    place: (point: Point) => Point,
  ) {
    this.x = Float64Array.from(points, ([x]) => x);
    this.y = Float64Array.from(points, ([, y]) => y);
    this.bent = edges.some(({ path }) => path)
      ? Int32Array.from(edges, ({ path }) => (path ? this.paths.push(path.map(place)) - 1 : -1))
      : null;
    this.pathBoxes = Float64Array.from(
      this.paths.flatMap((path) =>
        [Math.min, Math.max].flatMap((pick) => [0, 1].map((k) => path.reduce((a, b) => pick(a, b[k]), path[0][k]))),
      ),
    );
    this.sorter = new KeySorter(graph.nodeCount);
    this.boxes = new Float64Array(4 * graph.nodeCount);
  }

  /** With a `key` it throws, in that key's name, where a node has no position. Without, it then returns null. */
  static of(graph: Graph, { edges, positions = [], geographic }: BaseInstance, key?: string): EdgeLines | null {
    const nodes = indexNodes(graph);
    const first = positions[0]?.x ?? 0;
    // Longitudes go on past the date line.
    const place = ([x, y]: Point): Point => [geographic ? x - 360 * Math.round((x - first) / 360) : x, y];
    const points = new Array<Point>(graph.nodeCount);
    for (const { node, x, y } of positions) points[nodes.find(node)] = place([x, y]);
    const missing = points.findIndex((point) => !point);
    if (missing < 0) return new EdgeLines(graph, points, edges, place);
    if (key === undefined) return null;
    const lack = positions.length > 0 ? `node ${nodeLabel(graph, missing)} has none` : "there are none";
    throw new InputError(`needs the nodes' positions, and ${lack}`, key);
  }

  lineOf(e: number): Polyline {
    const path = this.bent?.[e] ?? -1;
    return path < 0 ? [this.points[this.graph.tail[e]], this.points[this.graph.head[e]]] : this.paths[path];
  }

  /** Writes the edge's bounding box to `out`, from `at` on. */
  frame(e: number, out: Float64Array = this.box, at = 0): void {
    const { x, y, pathBoxes } = this;
    const path = this.bent ? this.bent[e] : -1;
    const a = this.graph.tail[e];
    const b = this.graph.head[e];
    out[at] = path < 0 ? Math.min(x[a], x[b]) : pathBoxes[4 * path];
    out[at + 1] = path < 0 ? Math.min(y[a], y[b]) : pathBoxes[4 * path + 1];
    out[at + 2] = path < 0 ? Math.max(x[a], x[b]) : pathBoxes[4 * path + 2];
    out[at + 3] = path < 0 ? Math.max(y[a], y[b]) : pathBoxes[4 * path + 3];
  }

  /** Whether the box in `boxes` from `at` on meets that of the edge that was framed last. */
  meets(boxes: Float64Array, at: number): boolean {
    const { box } = this;
    return boxes[at] <= box[2] && boxes[at + 2] >= box[0] && boxes[at + 1] <= box[3] && boxes[at + 3] >= box[1];
  }

  /** Exactly whether two edges cross at a point inside both. */
  cross(e: number, f: number): boolean {
    const { points, bent } = this;
    const { tail, head } = this.graph;
    if (bent && Math.max(bent[e], bent[f]) >= 0) return e !== f && polylinesCross(this.lineOf(e), this.lineOf(f));
    if (tail[e] === tail[f] || tail[e] === head[f] || head[e] === tail[f] || head[e] === head[f]) return false;
    return segmentsCross(points[tail[e]], points[head[e]], points[tail[f]], points[head[f]]);
  }

  /** Counts the pairs of a tree's edges that cross, by a sweep along x, and hands each to `visit`. */
  crossings(edges: Int32Array, visit?: (e: number, f: number) => void): number {
    const { sorter, boxes, box } = this;
    for (let i = 0; i < edges.length; i++) {
      this.frame(edges[i], boxes, 4 * i);
      sorter.keys[i] = boxes[4 * i];
    }
    const order = sorter.sort(edges.length);
    let count = 0;
    for (let i = 0; i < edges.length; i++) {
      const e = edges[order[i]];
      this.frame(e);
      for (let j = i + 1; j < edges.length && boxes[4 * order[j]] <= box[2]; j++) {
        if (!this.meets(boxes, 4 * order[j]) || !this.cross(e, edges[order[j]])) continue;
        count++;
        visit?.(e, edges[order[j]]);
      }
    }
    return count;
  }
}
