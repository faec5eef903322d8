import { InputError } from "@tree-admm/core";
import type { Point } from "@tree-admm/geometry";
import { checkLimit } from "../../limits.js";
import { checkedPoint } from "./layer.js";

/** The vertices of a layer so far, over all its readers. */
export interface VertexCount {
  vertices: number;
}

/** Reads numbers in turn, and never past the end. */
export class LayerBytes {
  offset = 0;
  littleEndian = true;
  private readonly view: DataView;

  constructor(
    bytes: Uint8Array,
    private readonly count: VertexCount,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  /** Moves on, and returns where it was. */
  skip(length: number): number {
    this.expect(length);
    this.offset += length;
    return this.offset - length;
  }

  /** Checks a size that the file declares, before anything is built from it. */
  expect(length: number): void {
    if (this.offset + length > this.view.byteLength) throw new InputError("the geometry is damaged or cut short");
  }

  byte(): number {
    return this.view.getUint8(this.skip(1));
  }

  uint32(): number {
    return this.view.getUint32(this.skip(4), this.littleEndian);
  }

  /** The next number, which stays to be read. */
  peekDouble(): number {
    this.expect(8);
    return this.view.getFloat64(this.offset, this.littleEndian);
  }

  countVertices(count: number): void {
    this.count.vertices += count;
    checkLimit("vertices", this.count.vertices);
  }

  /** Points of `dimensions` numbers each, of which the first two are kept. */
  points(count: number, dimensions = 2): Point[] {
    const { view, littleEndian } = this;
    const start = this.skip(8 * dimensions * count);
    this.countVertices(count);
    return Array.from({ length: count }, (_, i) => {
      const at = start + 8 * dimensions * i;
      return checkedPoint(view.getFloat64(at, littleEndian), view.getFloat64(at + 8, littleEndian));
    });
  }
}
