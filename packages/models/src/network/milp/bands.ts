/** Amounts that share a flow variable differ by at most this factor. Solvers misjudge rows at about 1e5. */
export const BAND_WIDTH = 1e3;

/** The items with an amount above 0, in bands of like size. The largest come first; a band keeps the items' order. */
export function bandsOf<Item>(items: readonly Item[], amountOf: (item: Item) => number): Item[][] {
  const bands: Item[][] = [];
  let rest = items.filter((item) => amountOf(item) > 0);
  while (rest.length > 0) {
    const least = rest.reduce((most, item) => Math.max(most, amountOf(item)), 0) / BAND_WIDTH;
    bands.push(rest.filter((item) => amountOf(item) >= least));
    rest = rest.filter((item) => amountOf(item) < least);
  }
  return bands;
}

export const hasSeveralBands = (loads: Float64Array | null): boolean =>
  bandsOf([...(loads ?? [])], (load) => load).length > 1;
