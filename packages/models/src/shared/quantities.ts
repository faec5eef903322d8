import type { Model, NodeId } from "@tree-admm/core";
import { describeCrs, groundDistance, type Point, type Polyline, polylineLength } from "@tree-admm/geometry";
import { isLength, type Units } from "./units.js";

interface MeasuredEdge {
  readonly from: NodeId;
  readonly to: NodeId;
  readonly cost?: number;
  readonly length?: number;
  readonly fixedCost?: number;
  readonly path?: Polyline;
}

interface Measured {
  readonly edges?: readonly MeasuredEdge[];
  readonly cables?: readonly { readonly name?: string; readonly factor: number }[];
  readonly positions?: readonly { readonly node: NodeId; readonly x: number; readonly y: number }[];
  readonly geographic?: boolean;
  readonly crs?: string;
  readonly units?: Units;
}

/** An edge of a tree, with the name of its cable if it has one. */
interface Built {
  readonly row: number;
  readonly type?: string;
}

/** What is to be bought of one kind. */
export interface Quantity {
  /** A cable's name; "edges" where there are no cables; or "fixed costs", which the edges pay beside that. */
  readonly item: string;
  readonly count: number;
  readonly length?: number;
  readonly cost: number;
}

/** A result's `details.quantities`: the bill of quantities. */
export interface Quantities {
  /** From the smallest cable to the largest. */
  readonly items: readonly Quantity[];
  readonly total: Omit<Quantity, "item">;
  readonly lengthUnit?: string;
}

interface Ruler {
  readonly unit?: string;
  lengthOf(edge: MeasuredEdge): number | undefined;
}

/** The stated lengths; or the costs where they are lengths, as they are beside cables; or else what the map shows. */
function rulerOf({ edges = [], cables, positions = [], geographic, crs, units = {} }: Measured): Ruler {
  const hasLengths = edges.every(({ length }) => length !== undefined);
  if (!isLength(units.cost) && hasLengths) return { unit: units.length, lengthOf: ({ length }) => length };
  if (isLength(units.cost) || (cables && !units.cost)) return { unit: units.cost, lengthOf: ({ cost }) => cost };
  const facts = crs === undefined ? undefined : describeCrs(crs);
  const distance = groundDistance(geographic ? "degrees" : facts?.kind === "web-mercator" ? facts.kind : "plane");
  const places = new Map(positions.map(({ node, x, y }): [string, Point] => [String(node), [x, y]]));
  return {
    unit: geographic ? "km" : facts?.unit,
    lengthOf({ from, to, path }) {
      const [start, end] = [places.get(String(from)), places.get(String(to))];
      return start && end && polylineLength(path ?? [start, end], distance);
    },
  };
}

/** The unit of the lengths that `edgeQuantities` gives, if it is known. */
export const lengthUnitOf = (instance: object): string | undefined => rulerOf(instance).unit;

/** Without the last digits, which sums and products get wrong. */
const rounded = (value: number): number => Number(value.toPrecision(12));

/** For each built edge of a valid instance: its length, and what it costs to build, with its cable and its fixed cost. */
export function edgeQuantities(instance: object): (built: Built) => { length?: number; cost?: number } {
  const { edges, cables = [] } = instance as Measured;
  if (!Array.isArray(edges)) return () => ({});
  const { lengthOf } = rulerOf(instance);
  const factors = new Map(cables.map(({ name, factor }, i) => [name ?? `type ${i + 1}`, factor]));
  return ({ row, type = "" }) => {
    const edge: MeasuredEdge = edges[row - 1];
    const { cost, fixedCost = 0 } = edge;
    const length = lengthOf(edge);
    return { length, cost: typeof cost === "number" ? cost * (factors.get(type) ?? 1) + fixedCost : undefined };
  };
}

function billOf(instance: Measured, built: readonly Built[]): Quantities {
  const { edges = [], cables = [] } = instance;
  const quantitiesOf = edgeQuantities(instance);
  const { unit } = rulerOf(instance);
  const toShown = unit === "km" ? 1e3 : 1;
  const fixedOf = ({ row }: Built): number => edges[row - 1].fixedCost ?? 0;
  const sum = (some: readonly Built[], costOf: (edge: Built, whole: number) => number) => {
    let [length, cost] = [0, 0];
    for (const edge of some) {
      const own = quantitiesOf(edge);
      length += own.length ?? Number.NaN;
      cost += costOf(edge, own.cost ?? 0);
    }
    return { count: some.length, ...(length >= 0 && { length: rounded(toShown * length) }), cost: rounded(cost) };
  };
  const names = cables
    .map(({ name, factor }, i) => ({ name: name ?? `type ${i + 1}`, factor }))
    .sort((a, b) => a.factor - b.factor)
    .map(({ name }) => name);
  const items = [...names, undefined].map((name) => ({
    item: name ?? "edges",
    ...sum(
      built.filter(({ type }) => type === name),
      (edge, whole) => whole - fixedOf(edge),
    ),
  }));
  items.push({ item: "fixed costs", ...sum(built.filter(fixedOf), fixedOf) });
  return {
    items: items.filter(({ count }) => count > 0),
    total: sum(built, (_, whole) => whole),
    ...(unit && { lengthUnit: unit === "km" ? "m" : unit }),
  };
}

/** The model, with a bill of quantities in every result's details if its validated instance has cables or is on a map. */
export function withQuantities(model: Model, validated: unknown): Model {
  const instance = validated as Measured;
  const { cables, crs, geographic, positions } = instance;
  if (!cables && !crs && !geographic && !(positions && model.name === "network")) return model;
  return {
    ...model,
    explain(tree) {
      const { details, ...rest } = model.explain(tree);
      if (Object.keys(details).length === 0) return { ...rest, details };
      const built = (details.flows as Built[] | undefined) ?? Array.from(tree.sorted(), (edge) => ({ row: edge + 1 }));
      return { ...rest, details: { ...details, quantities: billOf(instance, built) } };
    },
  };
}
