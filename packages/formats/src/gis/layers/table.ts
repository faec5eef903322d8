import { InputError } from "@tree-admm/core";
import type { ReadInstanceOptions } from "../../options.js";
import { coordinateColumns } from "../../tables/positions.js";
import { findRow, isPointHeader, type Sheet } from "../../tables/sheet.js";
import { Table } from "../../tables/table.js";
import { checkedPoint, type Layer, noShapes } from "./layer.js";

/** A list of coordinates as a layer of points. A row whose coordinates are empty has no geometry. */
export function readTableLayer(sheet: Sheet, options: ReadInstanceOptions): Layer {
  const header = findRow(sheet, (row) => isPointHeader(row, options));
  if (header < 0) throw new InputError('needs a header with the columns "x" and "y", or "latitude" and "longitude"');
  const table = new Table(sheet, header + 1, options);
  if (table.length === 0) throw new InputError("the table has a header but no rows");
  const { frame, columns, at } = coordinateColumns(table, options);
  const names = [...table.unusedNames().entries()].filter(([, name]) => name !== "");
  const features = Array.from({ length: table.length }, (_, row) => {
    const place = columns.every((column) => table.cell(row, column) === "") ? undefined : at(row);
    const properties = Object.fromEntries(names.map(([column, name]) => [name, table.cell(row, column)]));
    return { ...noShapes(), points: place ? [checkedPoint(place.x, place.y)] : [], number: row + 1, properties };
  });
  return {
    features,
    crs: frame.crs ?? (frame.kind === "degrees" ? "CRS84" : undefined),
    delimiter: sheet.delimiter,
    placeOf: ({ number }) => table.placeOf(number - 1),
  };
}
