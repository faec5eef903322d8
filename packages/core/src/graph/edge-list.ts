/** A set of edges, such as a tree, in a reusable buffer: the first `length` entries of `edges`, in any order. */
export class EdgeList {
  readonly edges: Int32Array;
  length = 0;

  constructor(capacity: number) {
    this.edges = new Int32Array(capacity);
  }

  static of(edges: ArrayLike<number>): EdgeList {
    const list = new EdgeList(edges.length);
    list.edges.set(edges);
    list.length = edges.length;
    return list;
  }

  push(edge: number): void {
    this.edges[this.length++] = edge;
  }

  assign(other: EdgeList): void {
    for (let i = 0; i < other.length; i++) this.edges[i] = other.edges[i];
    this.length = other.length;
  }

  /** Takes the ones of a 0/1 vector; `edgeAt` translates its positions when it covers a subset of the edges. */
  assignMask(mask: Uint8Array, edgeAt?: Int32Array): void {
    let length = 0;
    for (let i = 0; i < mask.length; i++) {
      if (mask[i] === 1) this.edges[length++] = edgeAt ? edgeAt[i] : i;
    }
    this.length = length;
  }

  /** A new 0/1 vector over `edgeCount` edges. */
  toMask(edgeCount: number): Uint8Array {
    const mask = new Uint8Array(edgeCount);
    for (let i = 0; i < this.length; i++) mask[this.edges[i]] = 1;
    return mask;
  }

  /** A new array of the edges in rising order. */
  sorted(): Int32Array {
    return this.edges.slice(0, this.length).sort();
  }
}
