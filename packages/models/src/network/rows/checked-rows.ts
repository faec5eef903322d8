import type { EdgeRow } from "@tree-admm/core";

const KEYS = ["edges", "coefficients", "lower", "upper"];
/** Sums of coefficients must stay finite. */
const LARGEST = 1e150;

const isList = (value: unknown): value is ArrayLike<number> => Array.isArray(value) || ArrayBuffer.isView(value);

function faultOf(row: EdgeRow, edgeCount: number): string | undefined {
  if (!isList(row?.edges)) return " must be { edges, coefficients, lower, upper }, with edges as a list";
  const { edges, coefficients, lower = -Infinity, upper = Infinity } = row;
  const stray =
    row.lower === undefined && row.upper === undefined && Object.keys(row).find((key) => !KEYS.includes(key));
  if (stray) return ` has ${JSON.stringify(stray)}, but neither lower nor upper`;
  if (row.lower === undefined && row.upper === undefined) return " has neither lower nor upper";
  if (typeof lower !== "number" || !(lower < Infinity)) return `.lower must be a number, not ${lower}`;
  if (typeof upper !== "number" || !(upper > -Infinity)) return `.upper must be a number, not ${upper}`;
  if (coefficients !== undefined && !(isList(coefficients) && coefficients.length === edges.length))
    return `.coefficients must be a list of ${edges.length}, one for each edge`;
  for (let i = 0; i < edges.length; i++) {
    if (!(Number.isInteger(edges[i]) && edges[i] >= 0 && edges[i] < edgeCount))
      return `.edges[${i}] must be an edge's number from 0 to ${edgeCount - 1}, not ${edges[i]}`;
    if (coefficients && !(typeof coefficients[i] === "number" && Math.abs(coefficients[i]) <= LARGEST))
      return `.coefficients[${i}] must be a number within ±${LARGEST}, not ${coefficients[i]}`;
  }
}

/** A copy of a plugin's rows, which may reuse its lists. `blame` gets the rest of a sentence that begins with their name. */
export function checkedRows(rows: unknown, edgeCount: number, blame: (problem: string) => Error): EdgeRow[] {
  if (!Array.isArray(rows)) throw blame(" must be a list of rows");
  return rows.map((row: EdgeRow, r) => {
    const fault = faultOf(row, edgeCount);
    if (fault) throw blame(`[${r}]${fault}`);
    const { edges, coefficients, lower, upper } = row;
    return { edges: Array.from(edges), coefficients: coefficients && Array.from(coefficients), lower, upper };
  });
}
