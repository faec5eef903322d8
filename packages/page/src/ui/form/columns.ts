// The small form that says which column of a file holds what.
import type { Flag } from "@tree-admm/core";
import type { SourcePart } from "@tree-admm/formats";
import { parseColumns } from "@tree-admm/formats/flags";
import { type Setup, textOf } from "../../problem/setup.js";
import { element } from "../dom.js";
import type { Form } from "./form.js";

const LABELS: Readonly<Record<string, string | undefined>> = {
  id: "Name",
  x: "x, easting",
  y: "y, northing",
  role: "Marks supplies",
  prize: "Cost if left out",
  fixedcost: "Trench cost",
  factor: "Price",
  p: "Load, P",
  q: "Load, Q",
  status: "Open or closed",
  hops: "Most hops",
};

export const columnLabel = (key: string): string => LABELS[key] ?? key.charAt(0).toUpperCase() + key.slice(1);

/** The keys of `--columns` that the file in this role can have. */
function keysOf({ name, type, columns }: Flag, { kind }: SourcePart, isTable: boolean, { job }: Setup): string[] {
  const place = ["id", ...(isTable ? ["x", "y", "longitude", "latitude"] : [])];
  if (columns) return columns.map(({ key }) => (key === "node" ? "id" : key));
  if (type === "pairs") return ["from", "to", "hops", "demand"];
  if (name === "sites") return [...place, "load", "prize", "role"];
  if (name === "supplies") return [...place, "capacity"];
  if (name === "buses") return ["bus", "p", "q"];
  if (name !== "main") return [];
  if (job === "feeder") return ["from", "to", "resistance", "reactance", "p", "q", "rating", "status"];
  if (kind === "lines") return ["cost", "fixedcost"];
  if (kind === "links") return ["from", "to", "cost", "length", "capacity"];
  const ofNodes = job === "sensors" ? ["sink", "battery", "traffic"] : ["load", "role"];
  return [...place, ...ofNodes, ...(kind === "table" && job === "network" ? ["from", "to", "cost"] : [])];
}

/** Text that cannot be parsed has an error at its own control. */
function matchesOf({ texts }: Setup): Record<string, string> {
  try {
    return parseColumns(textOf(texts, "columns") ?? "");
  } catch {
    return {};
  }
}

export interface ColumnField {
  readonly element: HTMLElement;
  refresh(): void;
}

/** Option values are the column's name after "=", since "" means none to the reader. */
export function columnFields(flag: Flag, part: SourcePart, isTable: boolean, form: Form): ColumnField[] {
  if (part.columns.length === 0) return [];
  return keysOf(flag, part, isTable, form.setup).map((key) => {
    const options = part.columns.map(({ name, example }) =>
      element("option", { value: `=${name}` }, example ? `${name} (e.g. ${example.slice(0, 16)})` : name),
    );
    const other = element("option", { hidden: true });
    const select = element(
      "select",
      { id: `column-${flag.name}-${key}` },
      element("option", { value: "" }, "automatic"),
      ...options,
      element("option", { value: "=" }, "none"),
      other,
    );
    select.onchange = () => {
      const kept = Object.entries(matchesOf(form.setup)).flatMap(([own, name]) =>
        own === key ? [] : `${own}=${name}`,
      );
      const pairs = [...kept, ...(select.value ? [key + select.value] : [])];
      form.change({ columns: pairs.length > 0 ? [pairs.join(",")] : undefined });
    };
    return {
      element: element(
        "div",
        { className: "field paired" },
        element("label", { htmlFor: select.id }, columnLabel(key)),
        select,
      ),
      refresh() {
        const name = matchesOf(form.setup)[key];
        // A key serves all tables, so it may name a column of another.
        Object.assign(other, { value: `=${name}`, textContent: `${name}, of another file` });
        select.value = name === undefined ? "" : `=${name}`;
      },
    };
  });
}
