import { splitCell } from "../units/unit-names.js";
import { headsNumbers } from "./odd-rows.js";
import { type Cell, findRow, looksNumeric, type Sheet } from "./sheet.js";

export const holdsNumber = (cell: Cell): boolean =>
  looksNumeric(cell) || looksNumeric(splitCell(String(cell)).number.replace(/[\s'’%]/g, ""));

/** The header of a table whose columns' names are not known: the first row that is as wide as the numbers below it. */
export function headerByShape(sheet: Sheet): number {
  const { rows } = sheet;
  return findRow(sheet, (row, index) => {
    const data = rows[index + (headsNumbers(rows[index + 1], rows[index + 2]) ? 2 : 1)];
    return data?.some(holdsNumber) === true && row.length > data.findLastIndex(holdsNumber);
  });
}
