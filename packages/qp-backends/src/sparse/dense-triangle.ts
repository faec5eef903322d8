/** A unit lower triangular matrix, packed by rows. Solves take four rows at a time, which share their loads. */
export class DenseTriangle {
  /** The right-hand side, and then the solution. */
  readonly x: Float64Array;
  /** Row i holds its i entries from place i(i − 1)/2 on. */
  private readonly value: Float64Array;

  constructor(size: number) {
    this.x = new Float64Array(size);
    this.value = new Float64Array(rowStart(size));
  }

  set(row: number, column: number, value: number): void {
    this.value[rowStart(row) + column] = value;
  }

  /** Solves with the first `size` rows. */
  forward(size: number): void {
    const { x, value } = this;
    let i = 0;
    for (; i + 4 <= size; i += 4) {
      const a = rowStart(i);
      const b = a + i;
      const c = b + i + 1;
      const d = c + i + 2;
      let xa = x[i];
      let xb = x[i + 1];
      let xc = x[i + 2];
      let xd = x[i + 3];
      for (let j = 0; j < i; j++) {
        const known = x[j];
        xa -= value[a + j] * known;
        xb -= value[b + j] * known;
        xc -= value[c + j] * known;
        xd -= value[d + j] * known;
      }
      xb -= value[b + i] * xa;
      xc -= value[c + i] * xa + value[c + i + 1] * xb;
      x[i] = xa;
      x[i + 1] = xb;
      x[i + 2] = xc;
      x[i + 3] = xd - value[d + i] * xa - value[d + i + 1] * xb - value[d + i + 2] * xc;
    }
    for (; i < size; i++) for (let j = 0, a = rowStart(i); j < i; j++) x[i] -= value[a + j] * x[j];
  }

  /** Solves with the transpose. */
  backward(): void {
    const { x, value } = this;
    let i = x.length;
    while (i % 4 !== 0) for (let j = 0, a = rowStart(--i); j < i; j++) x[j] -= value[a + j] * x[i];
    for (i -= 4; i >= 0; i -= 4) {
      const a = rowStart(i);
      const b = a + i;
      const c = b + i + 1;
      const d = c + i + 2;
      const xd = x[i + 3];
      const xc = x[i + 2] - value[d + i + 2] * xd;
      const xb = x[i + 1] - value[d + i + 1] * xd - value[c + i + 1] * xc;
      const xa = x[i] - value[d + i] * xd - value[c + i] * xc - value[b + i] * xb;
      x[i] = xa;
      x[i + 1] = xb;
      x[i + 2] = xc;
      for (let j = 0; j < i; j++) x[j] -= value[a + j] * xa + value[b + j] * xb + value[c + j] * xc + value[d + j] * xd;
    }
  }
}

function rowStart(row: number): number {
  return ((row * (row - 1)) / 2) | 0;
}
