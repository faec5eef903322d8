import { animate } from "@tree-admm/report/parts";
import type { Frame } from "../../protocol.js";
import { element, find } from "../dom.js";
import { outlineOf, type Picked, pick } from "./picking.js";

/** How near, in pixels, a click or a tap must come. A pointer that has moved farther was dragging. */
const REACH = { mouse: 14, touch: 24 };
/** The parts of the picture's card that change. The rest stays, and with it the focus and a half-typed name. */
const REDRAWN = ["#network", ".key-row", "#description"];

/** The worker's markup comes from the report, which escapes users' text. */
function parse(html: string): DocumentFragment {
  return element("template", { innerHTML: html }).content;
}

const unusedSwitch = (): HTMLInputElement | null => document.querySelector("#unused");

/** Shows the frames of a search, and tells what the user picks in them. */
export class Stage {
  private frame: Frame | undefined;
  private listening = new AbortController();
  private view = { x: 0, y: 0, zoom: 1 };
  private picked: Picked | undefined;

  /** `panel` goes into the picture's card, above the drawing. */
  constructor(
    private readonly panel: HTMLElement,
    onPick: (picked: Picked | undefined) => void,
  ) {
    const view = find(".view");
    let pressed = { x: 0, y: 0, reach: REACH.mouse };
    view.addEventListener("pointerdown", ({ clientX: x, clientY: y, pointerType }) => {
      pressed = { x, y, reach: pointerType === "touch" ? REACH.touch : REACH.mouse };
    });
    view.addEventListener("click", ({ target, clientX, clientY }) => {
      const { row, from, to } = (target as Element).closest<HTMLElement>("tr[data-from]")?.dataset ?? {};
      if (from !== undefined) onPick(row ? { row: Number(row) } : { node: Number(to === "-1" ? from : to) });
      const toPicture = (target as Element).closest<SVGSVGElement>("#network")?.getScreenCTM()?.inverse();
      if (!toPicture || !this.frame || Math.hypot(clientX - pressed.x, clientY - pressed.y) > pressed.reach / 2) return;
      const point = new DOMPoint(clientX, clientY).matrixTransform(toPicture);
      onPick(pick(this.frame, point, pressed.reach * toPicture.a, unusedSwitch()?.checked ?? true));
    });
    view.addEventListener("keydown", ({ key, target }) => {
      const { found = "-1" } = (target as HTMLElement).dataset;
      if (key === "Enter" && found !== "-1") onPick({ node: Number(found) });
      if (key === "Escape") onPick(undefined);
    });
  }

  clear(): void {
    this.listening.abort();
    [this.frame, this.picked, this.view] = [undefined, undefined, { x: 0, y: 0, zoom: 1 }];
    for (const selector of [".view", "#outcome", "#more"]) find(selector).replaceChildren();
    find("#change").hidden = true;
  }

  show(frame: Frame): void {
    const last = this.frame;
    this.frame = frame;
    const isOpen = document.querySelector("#outcome [open]") !== null;
    find("#outcome").innerHTML = frame.outcome;
    document.querySelector("#outcome details")?.toggleAttribute("open", isOpen);
    this.showChange(frame);
    // While only the bound moves, the drawing and whatever is lit in it stay.
    if (
      frame.picture === last?.picture &&
      frame.listing === last.listing &&
      frame.summaryAndCharts === last.summaryAndCharts
    )
      return;
    find("#more").innerHTML = frame.summaryAndCharts;
    this.showPicture(parse(frame.picture));
    document.querySelector(".listing")?.remove();
    find(".view").append(parse(frame.listing));
    this.listening.abort();
    this.listening = new AbortController();
    animate(frame.data, { signal: this.listening.signal, view: this.view });
    this.mark(this.picked);
  }

  mark(picked: Picked | undefined): void {
    this.picked = picked;
    document.querySelector("#network .picked")?.remove();
    if (!picked || !this.frame) return;
    // A copy of the layer that the report lights things in, so that pointing elsewhere does not put it out.
    const layer = find<SVGElement>(`#network ${"row" in picked ? ".lit" : ".lit-ends"}`);
    const mark = layer.cloneNode() as SVGElement;
    mark.setAttribute("class", "picked");
    mark.setAttribute("d", outlineOf(this.frame, picked));
    layer.before(mark);
  }

  private showChange({ change }: Frame): void {
    const card = find("#change");
    card.hidden = !change;
    if (change)
      card.replaceChildren(
        element("strong", {}, change.headline),
        element("span", { className: "note" }, change.lines.join(". ")),
      );
  }

  private showPicture(card: DocumentFragment): void {
    if (!document.querySelector(".picture")) {
      card.querySelector(".tools")?.after(this.panel);
      find(".view").append(card);
      return;
    }
    const checked = unusedSwitch()?.checked ?? false;
    for (const selector of REDRAWN) {
      const [old, fresh] = [find(selector), card.querySelector(selector) as Element];
      for (const { name, value } of Array.from(fresh.attributes)) old.setAttribute(name, value);
      old.replaceChildren(...Array.from(fresh.childNodes));
    }
    Object.assign(unusedSwitch() ?? {}, { checked });
  }
}
