import { InputError } from "@tree-admm/core";
import { checkLimit } from "../limits.js";

interface ZipEntry {
  readonly method: number;
  readonly checksum: number;
  readonly size: number;
  readonly packedSize: number;
  readonly headerOffset: number;
}

const END_OF_DIRECTORY = 0x06054b50;
const DIRECTORY_ENTRY = 0x02014b50;
const STORED = 0;
const DEFLATED = 8;
/** In place of a field whose value stands in the Zip64 extension. */
const WIDE = 0xffffffff;
/** Deflate expands by a factor of about 1,000 at most, so one step yields at most 16 MB. */
const STEP = 16_384;

function crc32(bytes: Uint8Array): number {
  const table = new Int32Array(256).map((_, byte) => {
    let remainder = byte;
    for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
    return remainder;
  });
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) crc = (crc >>> 8) ^ table[(crc ^ bytes[i]) & 0xff];
  return ~crc >>> 0;
}

/** Unpacks single entries, never past their declared size, and in all no more than the limit on bytes. */
export class ZipArchive {
  private readonly entries = new Map<string, ZipEntry>();
  private readonly view: DataView;
  private unpacked = 0;

  /** `kind` is what messages call the archive. */
  constructor(
    private readonly bytes: Uint8Array,
    private readonly kind = "workbook",
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    let end = bytes.length - 22;
    while (this.field(end, 4) !== END_OF_DIRECTORY) if (bytes.length - --end > 66_000) throw this.damaged();
    let at = this.field(end + 16, 4);
    for (let count = this.field(end + 10, 2); count > 0; count--) at = this.readEntry(at);
  }

  /** Of its entries, in small letters. */
  get names(): string[] {
    return [...this.entries.keys()];
  }

  private damaged(): InputError {
    return new InputError(`the ${this.kind} is damaged or cut short`);
  }

  private field(at: number, width: 2 | 4): number {
    if (at < 0 || at + width > this.bytes.length) throw this.damaged();
    return width === 2 ? this.view.getUint16(at, true) : this.view.getUint32(at, true);
  }

  /** Records the directory's entry at this offset, and returns the offset of the next. */
  private readEntry(at: number): number {
    if (this.field(at, 4) !== DIRECTORY_ENTRY) throw this.damaged();
    const nameEnd = at + 46 + this.field(at + 28, 2);
    const extraEnd = nameEnd + this.field(at + 30, 2);
    let extra = nameEnd;
    while (extra < extraEnd && this.field(extra, 2) !== 1) extra += 4 + this.field(extra + 2, 2);
    const [size, packedSize, headerOffset] = [24, 20, 42].map((offset) => {
      if (this.field(at + offset, 4) !== WIDE) return this.field(at + offset, 4);
      extra += 8;
      return this.field(extra - 4, 4) + 2 ** 32 * this.field(extra, 4);
    });
    const name = new TextDecoder().decode(this.bytes.subarray(at + 46, nameEnd)).toLowerCase();
    this.entries.set(name, {
      method: this.field(at + 10, 2),
      checksum: this.field(at + 16, 4),
      size,
      packedSize,
      headerOffset,
    });
    return extraEnd + this.field(at + 32, 2);
  }

  /** The entry's text, or null if there is no such entry. */
  async text(name: string): Promise<string | null> {
    const content = await this.content(name);
    return content && new TextDecoder().decode(content);
  }

  async content(name: string): Promise<Uint8Array | null> {
    const entry = this.entries.get(name.toLowerCase());
    if (!entry) return null;
    const { method, size, packedSize, headerOffset } = entry;
    this.unpacked += Math.max(size, packedSize);
    checkLimit("bytes", this.unpacked, `the unpacked ${this.kind}`);
    if (method !== STORED && method !== DEFLATED) throw this.damaged();
    const start = headerOffset + 30 + this.field(headerOffset + 26, 2) + this.field(headerOffset + 28, 2);
    const packed = this.bytes.subarray(start, start + packedSize);
    const content = method === STORED ? packed : await inflate(packed, size);
    if (!content || crc32(content) !== entry.checksum) throw this.damaged();
    return content;
  }
}

/** Null if the stream is damaged. */
async function inflate(packed: Uint8Array, size: number): Promise<Uint8Array | null> {
  const { Inflate } = await import("fflate");
  const content = new Uint8Array(size);
  let length = 0;
  // Writing past the declared size throws, which ends a bomb at once.
  const stream = new Inflate((chunk) => {
    content.set(chunk, length);
    length += chunk.length;
  });
  try {
    // Stop when the output lags far behind the input: such input only piles up in the stream.
    for (let at = 0; at < packed.length && at < 2 * length + 16 * STEP && length < size; at += STEP) {
      stream.push(packed.subarray(at, at + STEP), at + STEP >= packed.length);
    }
  } catch {
    return null;
  }
  return content;
}
