import { InputError } from "@tree-admm/core";
import { type Frame, frameOf } from "../graph/coordinates.js";
import type { Point } from "../graph/distance.js";
import type { ReadInstanceOptions } from "../options.js";
import { quoted } from "../text/messages.js";
import { type Angle, parseAngle } from "../units/angles.js";
import type { Cell } from "./sheet.js";
import type { Table } from "./table.js";

const AXES = ["longitude", "latitude"] as const;

const angleIn = (cell: Cell): Angle | null => (typeof cell === "string" ? parseAngle(cell) : null);

export interface Coordinates {
  readonly frame: Frame;
  readonly columns: readonly number[];
  at(row: number): Point;
}

/** Claims the columns of coordinates, whose cells may be numbers, or degrees with minutes and seconds. */
export function coordinateColumns(table: Table, options: ReadInstanceOptions): Coordinates {
  const namesLongitude = table.namesLongitude();
  const crs = table.crs();
  const columns = (namesLongitude ? AXES : (["x", "y"] as const)).map((role) => table.column(role));
  if (columns.includes(-1)) throw new InputError("--columns must give both from and to, or both x and y");
  const areAngles = namesLongitude || columns.every((column) => angleIn(table.cell(0, column)));
  const frame = frameOf({ areAngles, crs, names: columns.map((column) => table.header[column]) }, options);
  const toDegrees = (cell: Cell): Cell => angleIn(cell)?.degrees ?? cell;
  const numberAt = table.numbers(columns, frame.kind === "degrees" ? toDegrees : undefined);
  const along = (row: number, side: number): number => {
    const [column, cell] = [columns[side], table.cell(row, columns[side])];
    const axis = frame.kind === "degrees" ? angleIn(cell)?.axis : undefined;
    if (axis === undefined || axis === AXES[side]) return numberAt(row, column);
    return table.fail(row, `${quoted(cell)} is a ${axis}, but ${quoted(table.header[column])} holds ${AXES[side]}s`);
  };
  return { frame, columns, at: (row) => ({ x: along(row, 0), y: along(row, 1) }) };
}
