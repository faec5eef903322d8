/** A thousands' mark or a decimal one? */
export const isAmbiguous = (text: string): boolean => /^[+-]?[1-9]\d{0,2},\d{3}$/.test(text);

/** A typed number as the command takes it, without a decimal comma or grouped thousands. Any other text stays. */
export function plainNumber(text: string): string {
  if (isAmbiguous(text)) return text;
  // A lone point is a decimal point, and is shown as one by dropping its zeros.
  if (/^[+-]?\d*[.,]\d+$/.test(text)) return String(Number(text.replace(",", ".")));
  const [, whole, group, mark, fraction = "0"] =
    /^([+-]?[1-9]\d{0,2}([.,'’\s])\d{3}(?:\2\d{3})*)(?:([.,])(\d+))?$/.exec(text) ?? [];
  return whole && group !== mark ? String(Number(`${whole.replaceAll(group, "")}.${fraction}`)) : text;
}
