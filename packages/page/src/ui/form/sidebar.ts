import type { Flag } from "@tree-admm/core";
import { type Arrangement, arrange } from "../../problem/arrangement.js";
import { CATALOGUE_FILE, CATALOGUE_FLAG } from "../../problem/catalogue.js";
import { JOBS, type JobName } from "../../problem/jobs.js";
import { isCompanion, SEARCH_FLAGS, takesFile, textOf } from "../../problem/setup.js";
import { wordingOf } from "../../problem/wording.js";
import type { Notice } from "../../protocol.js";
import { button, element, fill, find } from "../dom.js";
import { type Samples, templateLinks } from "../samples.js";
import { CatalogueTable } from "./catalogue-table.js";
import { createControl } from "./controls.js";
import type { Control, Form } from "./form.js";
import { showMessages } from "./messages.js";
import { createRoleControl } from "./role.js";

/** As in style.css. */
const PHONE_WIDTH = 860;

/** The files and the limits. Controls that stay are not made anew, so that they keep the focus. */
export class Sidebar {
  private job: JobName | undefined;
  private controls = new Map<string, Control>();
  private catalogue: CatalogueTable;
  private placed: Control[] = [];
  private messages = "";

  constructor(
    private readonly form: Form,
    private readonly samples: Samples,
  ) {
    const menu = find<HTMLSelectElement>("#job");
    menu.append(...Object.entries(JOBS).map(([value, { title }]) => element("option", { value }, title)));
    menu.onchange = () => form.changeJob(menu.value as JobName);
    this.catalogue = new CatalogueTable(form);
  }

  /** For another problem, which must not inherit what is half typed. */
  reset(): void {
    this.job = undefined;
  }

  refresh(messages: readonly Notice[]): Arrangement {
    const { setup, reading } = this.form;
    if (setup.job !== this.job) this.beginJob(setup.job);
    const { format } = reading.outlines.get(textOf(setup.texts, "main") ?? "") ?? {};
    const arrangement = arrange(setup, { model: reading.model, isTable: format === "csv" || format === "xlsx" });
    const { roles, moreRoles, limits, moreLimits, offered } = arrangement;
    const ofCatalogue = offered.find(({ name }) => name === CATALOGUE_FLAG);
    this.placed = [];
    fill({
      "#roles": this.elementsOf(roles),
      "#more-roles": this.elementsOf(moreRoles),
      "#first-limits": this.elementsOf(limits),
      "#catalogue": ofCatalogue ? [this.catalogue.element] : [],
      "#more-limits": this.elementsOf(moreLimits),
      "#reading": this.elementsOf(arrangement.reading),
      "#effort": this.elementsOf(SEARCH_FLAGS),
    });
    for (const control of this.placed) control.refresh();
    if (ofCatalogue) this.catalogue.refresh(wordingOf(ofCatalogue, setup.job).label);
    const set = moreLimits.filter(({ name }) => setup.texts[name] !== undefined).length;
    find("#more-limits-title").textContent = `More limits${set > 0 ? ` (${set} set)` : ""}`;
    this.showUnusedFiles(roles);
    const shown = JSON.stringify([messages, this.placed.map(({ flag }) => flag.name)]);
    if (shown !== this.messages) showMessages(messages, this.placed, setup.job);
    this.messages = shown;
    return arrangement;
  }

  private beginJob(job: JobName): void {
    [this.job, this.controls, this.messages] = [job, new Map(), ""];
    this.catalogue = new CatalogueTable(this.form);
    // On a phone it would push the map out of sight.
    this.catalogue.element.open = (job === "district" || job === "wind-farm") && innerWidth > PHONE_WIDTH;
    find<HTMLSelectElement>("#job").value = job;
    find("#templates").replaceChildren(...templateLinks(this.samples[job]));
  }

  private elementsOf(flags: readonly Flag[]): HTMLElement[] {
    return flags.map((flag) => {
      const key = `${flag.name}: ${flag.description}`;
      const control = this.controls.get(key) ?? (takesFile(flag) ? createRoleControl : createControl)(flag, this.form);
      this.controls.set(key, control);
      this.placed.push(control);
      return control.element;
    });
  }

  private showUnusedFiles(roles: readonly Flag[]): void {
    const { files, texts } = this.form.setup;
    const unused = files.filter(
      (file) => !isCompanion(file) && !roles.some(({ name }) => textOf(texts, name) === file.name),
    );
    const chips = unused.map((file) => {
      const stem = file.name.replace(/\.\w+$/, ".");
      const kept = files.filter(
        (other) =>
          other !== file && !(/\.(?:shp|gpkg)$/i.test(file.name) && isCompanion(other) && other.name.startsWith(stem)),
      );
      return button(`${file.name} ×`, () => this.form.change({}, kept), { ariaLabel: `Remove ${file.name}` });
    });
    find("#unused-files").replaceChildren(
      ...(chips.length > 0 ? [element("span", { className: "note" }, "Not in use:"), ...chips] : []),
    );
    // A file without a role may be waiting for one of the others, unless the edited table has taken its place.
    const isWaiting = unused.length > Number(textOf(texts, CATALOGUE_FLAG) === CATALOGUE_FILE);
    if (isWaiting) find("#more-roles").closest("details")?.setAttribute("open", "");
  }
}
