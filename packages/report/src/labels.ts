export interface Label {
  readonly node: number;
  readonly text: string;
  /** The middle of its baseline. */
  readonly x: number;
  readonly y: number;
}

/**
 * Gives each wanted node in turn the first place around it where its name covers no other name and none of the `dots`,
 * and leaves out those that find none. A report copies its source into its script, so it may use nothing from outside itself.
 */
export function placeLabels(
  { x, y, names }: { readonly x: ArrayLike<number>; readonly y: ArrayLike<number>; readonly names: readonly string[] },
  wanted: readonly number[],
  dots: readonly number[],
  { size, length }: { readonly size: number; readonly length: number },
  frame: { readonly x: number; readonly y: number; readonly width: number; readonly height: number },
): Label[] {
  const placed: (Label & { half: number })[] = [];
  for (const node of new Set(wanted)) {
    const characters = [...names[node]];
    const text = characters.length > length ? `${characters.slice(0, length - 1).join("")}…` : names[node];
    const half = 0.31 * size * (Math.min(characters.length, length) + 0.5);
    const aside = half + 0.6 * size;
    const places = [
      [0, -0.85 * size],
      [0, 1.55 * size],
      [aside, 0.35 * size],
      [-aside, 0.35 * size],
    ].map(([dx, dy]) => ({
      // A name at the rim moves inwards, to stay whole.
      x: Math.min(frame.x + frame.width - half, Math.max(frame.x + half, x[node] + dx)),
      y: Math.min(frame.y + frame.height, Math.max(frame.y + size, y[node] + dy)),
    }));
    const clear = places.filter((at) =>
      placed.every((other) => Math.abs(other.x - at.x) >= other.half + half || Math.abs(other.y - at.y) >= 1.2 * size),
    );
    const covers = (at: (typeof places)[0], v: number): boolean =>
      Math.abs(x[v] - at.x) < half + 0.2 * size && Math.abs(y[v] - at.y + 0.35 * size) < 0.75 * size;
    // The first is the one that the reader asked for, or the root.
    const place = clear.find((at) => !dots.some((v) => covers(at, v))) ?? (placed.length === 0 ? places[0] : undefined);
    if (place) placed.push({ ...place, node, text, half });
  }
  return placed;
}
