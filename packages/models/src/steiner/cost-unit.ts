const MOST_DECIMALS = 9;
const REPRESENTATION_ERROR = 2 * Number.EPSILON;

function greatestCommonDivisor(first: number, second: number): number {
  let [a, b] = [first, second];
  while (b > 0) [a, b] = [b, a % b];
  return a;
}

/** The largest decimal amount of which all the values are whole multiples, or 0 if there is none. */
export function costUnit(values: readonly number[]): number {
  for (let decimals = 0; decimals <= MOST_DECIMALS; decimals++) {
    const scale = 10 ** decimals;
    const isWhole = (scaled: number): boolean =>
      scaled <= Number.MAX_SAFE_INTEGER && Math.abs(scaled - Math.round(scaled)) <= REPRESENTATION_ERROR * scaled;
    if (!values.every((value) => isWhole(value * scale))) continue;
    return values.reduce((unit, value) => greatestCommonDivisor(unit, Math.round(value * scale)), 0) / scale;
  }
  return 0;
}
