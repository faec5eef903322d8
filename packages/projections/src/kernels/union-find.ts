/** Disjoint sets with path halving and union by size. */
export class UnionFind {
  /** A member's parent, or minus the set's size at its representative. */
  private readonly link: Int32Array;

  constructor(size: number) {
    this.link = new Int32Array(size).fill(-1);
  }

  reset(): void {
    this.link.fill(-1);
  }

  find(member: number): number {
    const { link } = this;
    let at = member;
    while (link[at] >= 0) {
      const up = link[at];
      if (link[up] < 0) return up;
      link[at] = link[up];
      at = link[up];
    }
    return at;
  }

  /** Returns false if the two were in one set already. */
  union(a: number, b: number): boolean {
    const { link } = this;
    const first = this.find(a);
    const second = this.find(b);
    if (first === second) return false;
    const larger = link[first] <= link[second] ? first : second;
    const smaller = first + second - larger;
    link[larger] += link[smaller];
    link[smaller] = larger;
    return true;
  }
}
