/** 1234567 as 1,234,567. `Intl` would add to the start-up time. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** Rounded to significant digits, but never in its whole part. */
export function figure(value: number, digits = 7): string {
  const size = Math.abs(value);
  if (size >= 1e15 || (size < 1e-4 && size > 0)) return Number(value.toPrecision(digits)).toExponential();
  return String(size >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits)));
}

export function percent(share: number): string {
  return share > 0 && share < 5e-5 ? "<0.01%" : `${(100 * share).toFixed(2)}%`;
}
