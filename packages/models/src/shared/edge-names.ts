import { InputError } from "@tree-admm/core";

type Ends = { readonly from?: unknown; readonly to?: unknown } | null | undefined;

/** The rows of the edges that FROM-TO stands for. Among arcs, those that lead that way come before their opposites. */
export function rowsBetween(edges: readonly Ends[], text: string, directed = false): number[] {
  const ends = Array.from(text.matchAll(/[-–]/g), ({ index }) => [text.slice(0, index), text.slice(index + 1)]);
  const pairs = ends.flatMap((pair) => [pair, pair.map((end) => end.trim())]);
  const [forward, backward]: number[][] = [[], []];
  edges.forEach((edge, e) => {
    const [from, to] = [String(edge?.from), String(edge?.to)];
    if (pairs.some(([a, b]) => a === from && b === to)) forward.push(e + 1);
    else if (pairs.some(([a, b]) => a === to && b === from)) backward.push(e + 1);
  });
  return directed && forward.length > 0 ? forward : [...forward, ...backward].sort((a, b) => a - b);
}

/** The row of the one edge that FROM-TO stands for. */
export function rowBetween(edges: readonly Ends[], text: string, directed: boolean, place: string): number {
  const rows = rowsBetween(edges, text, directed);
  if (rows.length === 1) return rows[0];
  const quoted = JSON.stringify(text);
  if (rows.length === 0)
    throw new InputError(`there is no edge ${quoted}; give its ends as FROM-TO, or its row`, place);
  const listed = rows.slice(0, 10).join(", ") + (rows.length > 10 ? " and more" : "");
  throw new InputError(`${quoted} fits the edges in rows ${listed}; give one row`, place);
}
