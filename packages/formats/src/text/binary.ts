export const startsWith = (bytes: Uint8Array, prefix: readonly number[]): boolean =>
  prefix.every((byte, i) => bytes[i] === byte);

const SIGNATURES = [
  ["zip", [0x50, 0x4b, 0x03, 0x04]],
  ["gzip", [0x1f, 0x8b]],
  ["shapefile", [0, 0, 0x27, 0x0a]],
  ["sqlite", Array.from("SQLite format 3\0", (character) => character.charCodeAt(0))],
  ["xls", [0xd0, 0xcf, 0x11, 0xe0]],
] as const;

/** The kind of binary file that the first bytes announce. */
export const containerOf = (bytes: Uint8Array): (typeof SIGNATURES)[number][0] | undefined =>
  SIGNATURES.find(([, signature]) => startsWith(bytes, signature))?.[0];
