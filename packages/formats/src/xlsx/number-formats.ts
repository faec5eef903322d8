import type { Cell } from "../tables/sheet.js";
import type { XmlHandlers } from "../text/xml.js";

const DATE = "date";
const DAY_ZERO = Date.UTC(1899, 11, 30);
const MS_PER_DAY = 86_400_000;

/** Reduces a format to what changes a cell's meaning: DATE, a run of zeros that pads it, or "". */
function essence(id: number, code: string | undefined): string {
  if (code === undefined) return (id >= 14 && id <= 22) || (id >= 45 && id <= 47) ? DATE : "";
  if (/^0{2,30}$/.test(code)) return code;
  return /[dmyh]/i.test(code.slice(0, 255).replace(/"[^"]*"|\[[^\]]*\]|[\\_*]./g, "")) ? DATE : "";
}

/** The number format of each cell style. */
export async function readNumberFormats(walkStyles: (handlers: XmlHandlers) => Promise<unknown>): Promise<string[]> {
  const codes = new Map<number, string | undefined>();
  const formats: string[] = [];
  let inCellStyles = false;
  await walkStyles({
    open(element, { numFmtId, formatCode }) {
      const id = Number(numFmtId);
      if (element === "numFmt") codes.set(id, formatCode);
      else if (element === "cellXfs") inCellStyles = true;
      else if (element === "xf" && inCellStyles) formats.push(essence(id, codes.get(id)));
    },
    close(element) {
      if (element === "cellXfs") inCellStyles = false;
    },
  });
  return formats;
}

/** What the user sees: 007 where a format pads 7, and text for a date, so that it cannot pass for a cost. */
export function formatNumber(value: number, format = ""): Cell {
  if (format === DATE) return new Date(DAY_ZERO + value * MS_PER_DAY).toJSON()?.replace("T00:00:00.000Z", "") ?? DATE;
  return format !== "" && Number.isSafeInteger(value) && value >= 0
    ? String(value).padStart(format.length, "0")
    : value;
}
