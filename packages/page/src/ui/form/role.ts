// The control of a flag that takes a file: which of the user's files or layers it gets, and that one's columns.
import type { Flag } from "@tree-admm/core";
import type { SourcePart } from "@tree-admm/formats";
import { figure } from "@tree-admm/report/parts";
import { isCompanion, layerFlagOf, textOf, withoutRole } from "../../problem/setup.js";
import { wordingOf } from "../../problem/wording.js";
import { element } from "../dom.js";
import { type ColumnField, columnFields } from "./columns.js";
import type { Control, Form } from "./form.js";

type Pick = readonly [file?: string, layer?: string];

const valueFor = ([file, layer]: Pick): string => JSON.stringify([file, layer].filter((name) => name !== undefined));

function sizeOf({ kind, count = 0 }: SourcePart, isTable: boolean): string {
  const noun = isTable ? "rows" : kind;
  return `${figure(count)} ${count === 1 ? noun.replace(/s$/, "") : noun}`;
}

export function createRoleControl(flag: Flag, form: Form): Control {
  const role = flag.name;
  const layerFlag = (file = ""): string | undefined => layerFlagOf(role, form.reading.outlines.get(file)?.format);
  const input = element("select", { id: `flag-${role}`, name: role });
  input.onchange = () => {
    const [file, layer]: Pick = JSON.parse(input.value);
    const ofLayer = layer === undefined ? {} : { [layerFlag(file) ?? ""]: [layer] };
    form.change({ ...withoutRole(role), [role]: file === undefined ? undefined : [file], ...ofLayer });
  };
  const problem = element("p", { className: "problem", id: `${input.id}-problem` });
  input.setAttribute("aria-describedby", problem.id);
  const summary = element("summary", { className: "note" });
  const body = element("div", { className: "stack" });
  const columns = element("details", { className: "columns" }, summary, body);
  let fields: ColumnField[] = [];
  let [shownPicks, shownPart] = ["", ""];

  function showPicks(chosen: Pick): void {
    const picks = form.setup.files.flatMap((file): Pick[] => {
      const { parts = [] } = form.reading.outlines.get(file.name) ?? {};
      const layers = parts.length > 1 && layerFlag(file.name) ? parts : [];
      return isCompanion(file) ? [] : [[file.name], ...layers.map(({ name }): Pick => [file.name, name])];
    });
    if (shownPicks !== JSON.stringify(picks)) {
      const option = (pick: Pick) =>
        element("option", { value: valueFor(pick) }, pick.toReversed().join(", in ") || "none");
      input.replaceChildren(...[[] as Pick, ...picks].map(option));
    }
    shownPicks = JSON.stringify(picks);
    input.value = valueFor(chosen);
  }

  function showColumns([file = "", layer]: Pick): void {
    const { parts = [], format } = form.reading.outlines.get(file) ?? {};
    const isTable = format === "csv" || format === "xlsx";
    const named = parts.find(
      ({ name }) => name === layer || (layer === undefined && name.toLowerCase().includes(role.slice(0, -1))),
    );
    // Where the reader picks the sheet, any sheet's column may be meant.
    const all = [...new Map(parts.flatMap((one) => one.columns).map((column) => [column.name, column])).values()];
    const part = named ?? (parts[0] && { ...parts[0], columns: all });
    if (shownPart !== JSON.stringify([part])) {
      fields = part ? columnFields(flag, part, isTable, form) : [];
      body.replaceChildren(...fields.map((field) => field.element));
      summary.textContent = `${part && (named || parts.length === 1) ? `${sizeOf(part, isTable)} · ` : ""}Match columns`;
      columns.hidden = fields.length === 0;
    }
    shownPart = JSON.stringify([part]);
    for (const field of fields) field.refresh();
  }

  const label = element("label", { htmlFor: input.id }, wordingOf(flag, form.setup.job).label);
  return {
    flag,
    input,
    problem,
    columns,
    element: element("div", { className: "field paired role" }, label, input, problem, columns),
    refresh() {
      const { texts } = form.setup;
      const file = textOf(texts, role);
      const chosen: Pick = [file, file && textOf(texts, layerFlag(file) ?? "")];
      showPicks(chosen);
      showColumns(chosen);
    },
  };
}
