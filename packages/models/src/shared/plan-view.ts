// What the views of the models with costs share: the answer, and each edge's length and cost.
import type { Instance, Result, View, ViewFigure } from "@tree-admm/core";
import { edgeQuantities, lengthUnitOf, type Quantities } from "./quantities.js";
import { isLength, type ResultUnits } from "./units.js";

export const titled = (title: string, unit: string | undefined): string => (unit ? `${title} (${unit})` : title);

/** The cost apart from the prizes that are forgone, and the length. */
export function costFigures({ objective, details }: Result, forgone = 0): ViewFigure[] {
  if (objective === null) return [];
  const { objective: unit } = (details.units ?? {}) as ResultUnits;
  const { total, lengthUnit } = (details.quantities ?? {}) as Partial<Quantities>;
  const isMeasured = !isLength(unit) && total?.length !== undefined && total.length !== objective;
  return [
    { title: isLength(unit) ? "Length" : "Cost", value: objective - forgone, unit },
    ...(isMeasured ? [{ title: "Length", value: total.length, unit: lengthUnit }] : []),
    ...(forgone > 0 ? [{ title: "Prizes left out", value: forgone, unit }] : []),
  ];
}

export const connectedSites = (all: number, leftOut: number): ViewFigure => ({
  title: "Connected",
  value: all - leftOut,
  unit: `of ${all.toLocaleString("en")} ${all === 1 ? "site" : "sites"}`,
});

/** `built` are the result's edges, with their cables' names if they have any. */
export function quantityColumns(
  instance: Instance,
  { details }: Result,
  built: readonly { readonly row: number; readonly type?: string }[],
): NonNullable<View["edgeColumns"]> {
  if (built.length === 0) return [];
  const { objective: unit } = (details.units ?? {}) as ResultUnits;
  const quantities = built.map(edgeQuantities(instance));
  const lengthUnit = lengthUnitOf(instance);
  const [toShown, shownUnit] = lengthUnit === "km" ? [1e3, "m"] : [1, lengthUnit];
  const lengths = quantities.map(({ length }) => (length === undefined ? "" : toShown * length));
  // Coordinates without a unit may be only a drawing's.
  const hasLengths = !lengths.includes("") && (lengthUnit !== undefined || details.quantities !== undefined);
  const costs = quantities.map(({ cost = "" }) => cost);
  return [
    ...(hasLengths ? [{ title: titled("Length", shownUnit), values: lengths }] : []),
    ...((hasLengths && isLength(unit)) || costs.includes("") ? [] : [{ title: titled("Cost", unit), values: costs }]),
  ];
}
