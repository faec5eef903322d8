import { InputError, type NodeId } from "@tree-admm/core";
import { findBus } from "./feeder/branch-names.js";
import type { RadialInstance } from "./schema.js";

/** A profile's column that sets the voltage of one source, or of all. */
interface VoltageColumn {
  readonly header: string;
  readonly bus?: NodeId;
}

const VOLTAGE = /^(?:(.+?)[ _]+)??(?:voltage|vm|v_?source|v_?set)(?:[ _]*[([]?p\.?u\.?[)\]]?)?$/i;
/** Outside this range a number is no voltage in per unit. */
const PER_UNIT = { least: 0.5, most: 1.5 };

/** Reads a header such as "source voltage", "vm_pu" or "North voltage (p.u.)"; undefined for any other. */
export function parseVoltageHeader(header: string, instance: RadialInstance): VoltageColumn | undefined {
  const match = VOLTAGE.exec(header);
  if (!match) return undefined;
  if (/^(?:source|slack|grid)?$/i.test(match[1] ?? "")) return { header };
  const bus = instance.buses[findBus(instance, match[1]) ?? -1]?.id;
  if (instance.sources.some((source) => String(source) === String(bus))) return { header, bus };
  throw new InputError(`the column ${JSON.stringify(header)} names no source; only a source's voltage can be set`);
}

/** A row's voltages, as keys of its scenario. */
export function readVoltages(
  columns: readonly VoltageColumn[],
  numbers: Readonly<Record<string, number>>,
  row: number,
) {
  const voltage = ({ header }: VoltageColumn): number => {
    if (numbers[header] >= PER_UNIT.least && numbers[header] <= PER_UNIT.most) return numbers[header];
    const place = `data row ${row + 1}, column ${JSON.stringify(header)}`;
    throw new InputError(
      `${numbers[header]} is no voltage in per unit, from ${PER_UNIT.least} to ${PER_UNIT.most}`,
      place,
    );
  };
  const general = columns.find(({ bus }) => bus === undefined);
  const sources = columns.flatMap((column) =>
    column.bus === undefined ? [] : { bus: column.bus, vSet: voltage(column) },
  );
  return { ...(general && { vSource: voltage(general) }), ...(sources.length > 0 && { sources }) };
}
