// The types of cable or pipe as a table to type in. What is typed becomes a file like any other.
import {
  CATALOGUE_FILE,
  CATALOGUE_FLAG,
  type Catalogue,
  catalogueFile,
  EMPTY_CATALOGUE,
} from "../../problem/catalogue.js";
import { isAmbiguous, plainNumber } from "../../problem/numbers.js";
import { textOf, withFiles } from "../../problem/setup.js";
import { button, element } from "../dom.js";
import { columnLabel } from "./columns.js";
import type { Form } from "./form.js";

const isNumber = (text: string): boolean => text !== "" && Number(text) >= 0;
const inputsOf = (row: Element): HTMLInputElement[] => Array.from(row.querySelectorAll("input"));

export class CatalogueTable {
  private readonly title = element("summary");
  private readonly head = element("thead");
  private readonly body = element("tbody");
  private readonly problem = element("p", { className: "problem", role: "status" });
  readonly element = element(
    "details",
    { className: "catalogue" },
    this.title,
    element("table", { onchange: () => this.commit() }, this.head, this.body),
    element("p", { className: "note" }, "Units may be such as kW and EUR/m."),
    this.problem,
    button("Add a type", () => inputsOf(this.addRow([]))[0].focus()),
  );
  private keys: readonly string[] = [];
  /** The last catalogue that was read, and the last that was drawn or typed, as JSON. */
  private read = "";
  private shown = "";

  constructor(private readonly form: Form) {}

  /** What the user is typing stays, unless the catalogue has changed in another way. */
  refresh(label: string): void {
    const { setup, reading } = this.form;
    const isOwn = textOf(setup.texts, CATALOGUE_FLAG) === CATALOGUE_FILE;
    const { catalogue = isOwn ? undefined : EMPTY_CATALOGUE } = reading;
    this.element.hidden = !reading.catalogue && !isOwn;
    this.title.textContent = `${label}${catalogue?.rows.length ? ` (${catalogue.rows.length})` : ""}`;
    if (!catalogue || this.read === JSON.stringify(catalogue)) return;
    this.read = JSON.stringify(catalogue);
    if (this.shown !== this.read && !(isOwn && this.element.contains(document.activeElement))) this.draw(catalogue);
  }

  private draw(catalogue: Catalogue): void {
    const { columns, rows } = catalogue;
    this.shown = JSON.stringify(catalogue);
    this.keys = columns.map(({ key }) => key);
    const headings = columns.map(({ key, unit }, i) => {
      const properties = {
        value: unit,
        placeholder: "unit",
        ariaLabel: `Unit of ${columnLabel(key)}`,
      };
      return element(
        "th",
        { scope: "col" },
        columnLabel(key),
        i > 0 ? element("input", { type: "text", ...properties }) : "",
      );
    });
    this.head.replaceChildren(element("tr", {}, ...headings, element("td")));
    this.body.replaceChildren();
    this.problem.textContent = "";
    for (const row of rows) this.addRow(row);
  }

  private addRow(cells: readonly string[]): HTMLElement {
    const number = this.body.children.length + 1;
    const fields = this.keys.map((key, i) => {
      const properties = {
        value: cells[i] ?? "",
        inputMode: i > 0 ? "decimal" : "text",
        ariaLabel: `${columnLabel(key)} of type ${number}`,
      };
      return element("td", {}, element("input", { type: "text", ...properties }));
    });
    const remove = (): void => {
      row.remove();
      this.title.focus();
      this.commit();
    };
    const row = element(
      "tr",
      {},
      ...fields,
      element("td", {}, button("×", remove, { ariaLabel: `Remove type ${number}` })),
    );
    return this.body.appendChild(row);
  }

  /** Waits until each type has a capacity and a price. */
  private commit(): void {
    const typed = Array.from(this.body.children, (row) =>
      inputsOf(row).map(({ value }, i) => (i > 0 ? plainNumber(value.trim()) : value.trim())),
    );
    const rows = typed.filter((row) => row.some((cell) => cell !== ""));
    const wrong = rows.flatMap((row) => row.filter((cell, i) => i > 0 && !isNumber(cell) && (i < 3 || cell !== "")));
    this.problem.textContent = wrong.length === 0 ? "" : this.advice(wrong[0]);
    const units = ["", ...inputsOf(this.head).map(({ value }) => value.trim())];
    const catalogue = { columns: this.keys.map((key, i) => ({ key, unit: units[i] })), rows };
    if (wrong.length > 0 || this.shown === JSON.stringify(catalogue)) return;
    this.shown = JSON.stringify(catalogue);
    const { files, texts } = this.form.setup;
    const others = files.filter(({ name }) => name !== CATALOGUE_FILE);
    if (rows.length === 0) this.form.change({ [CATALOGUE_FLAG]: undefined }, others);
    else
      this.form.change(
        { [CATALOGUE_FLAG]: [CATALOGUE_FILE] },
        withFiles(others, [catalogueFile(catalogue, textOf(texts, "decimal"))]),
      );
  }

  private advice(cell: string): string {
    if (isAmbiguous(cell)) return `Type ${cell.replace(",", "")} or ${Number(cell.replace(",", "."))} for ${cell}.`;
    return cell === ""
      ? "The table counts once each type has a capacity and a price."
      : `“${cell}” is not a number of at least 0.`;
  }
}
