import type { Elimination } from "./elimination.js";

/** target −= left · right, on 2×2 blocks stored by rows. */
function subtractProduct(blocks: Float64Array, target: number, left: number, right: number): void {
  const a = blocks[left];
  const b = blocks[left + 1];
  const c = blocks[left + 2];
  const d = blocks[left + 3];
  blocks[target] -= a * blocks[right] + b * blocks[right + 2];
  blocks[target + 1] -= a * blocks[right + 1] + b * blocks[right + 3];
  blocks[target + 2] -= c * blocks[right] + d * blocks[right + 2];
  blocks[target + 3] -= c * blocks[right + 1] + d * blocks[right + 3];
}

/** A sparse linear system with two unknowns and two equations at each node. */
export class BlockSystem {
  /** Node v's own block is at 4v; `coupling` locates the others. */
  readonly blocks: Float64Array;
  /** Node v's right-hand side at 2v and 2v + 1; after `solve`, its unknowns. */
  readonly values: Float64Array;
  readonly pattern: Elimination;
  private readonly firstEntry: number;

  constructor(nodeCount: number, pattern: Elimination) {
    this.pattern = pattern;
    this.firstEntry = 4 * nodeCount;
    this.blocks = new Float64Array(this.firstEntry + 8 * pattern.later.length);
    this.values = new Float64Array(2 * nodeCount);
  }

  /** Where the block is by which an entry's other node acts on the equations of `row`. */
  coupling(entry: number, row: number): number {
    return this.firstEntry + 8 * entry + (this.pattern.later[entry] === row ? 4 : 0);
  }

  clearCouplings(): void {
    const { start, count } = this.pattern;
    this.blocks.fill(0, this.firstEntry, this.firstEntry + 8 * start[count]);
  }

  /** Destroys the blocks. A singular system leaves values that are not finite. */
  solve(): void {
    const { blocks, firstEntry } = this;
    const { order, count, start, later, fill } = this.pattern;
    let pair = 0;
    for (let k = 0; k < count; k++) {
      this.normalizeRow(order[k], start[k], start[k + 1]);
      for (let i = start[k]; i < start[k + 1]; i++) {
        const upper = firstEntry + 8 * i;
        this.substitute(later[i], upper + 4, order[k]);
        subtractProduct(blocks, 4 * later[i], upper + 4, upper);
        for (let j = i + 1; j < start[k + 1]; j++) {
          const other = firstEntry + 8 * j;
          const target = firstEntry + 8 * fill[pair++];
          subtractProduct(blocks, target, upper + 4, other);
          subtractProduct(blocks, target + 4, other + 4, upper);
        }
      }
    }
    for (let k = count - 1; k >= 0; k--) {
      for (let i = start[k]; i < start[k + 1]; i++) this.substitute(order[k], firstEntry + 8 * i, later[i]);
    }
  }

  /** Multiplies a node's equations by the inverse of its own block. */
  private normalizeRow(node: number, first: number, end: number): void {
    const { blocks, values } = this;
    const own = 4 * node;
    const scale = 1 / (blocks[own] * blocks[own + 3] - blocks[own + 1] * blocks[own + 2]);
    const a = scale * blocks[own + 3];
    const b = -scale * blocks[own + 1];
    const c = -scale * blocks[own + 2];
    const d = scale * blocks[own];
    const value = values[2 * node];
    values[2 * node] = a * value + b * values[2 * node + 1];
    values[2 * node + 1] = c * value + d * values[2 * node + 1];
    for (let at = this.firstEntry + 8 * first; at < this.firstEntry + 8 * end; at += 8) {
      const left = blocks[at];
      const right = blocks[at + 1];
      blocks[at] = a * left + b * blocks[at + 2];
      blocks[at + 1] = a * right + b * blocks[at + 3];
      blocks[at + 2] = c * left + d * blocks[at + 2];
      blocks[at + 3] = c * right + d * blocks[at + 3];
    }
  }

  /** values[row] −= block · values[column] */
  private substitute(row: number, block: number, column: number): void {
    const { blocks, values } = this;
    values[2 * row] -= blocks[block] * values[2 * column] + blocks[block + 1] * values[2 * column + 1];
    values[2 * row + 1] -= blocks[block + 2] * values[2 * column] + blocks[block + 3] * values[2 * column + 1];
  }
}
