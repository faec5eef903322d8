import type { ModelFlag } from "@tree-admm/core";
import type { Setup } from "../protocol.js";
import type { Form } from "./controls.js";
import { button, element } from "./dom.js";
import type { Picked } from "./picking.js";
import type { SolveSession } from "./run.js";

/** What the panel needs of the page. */
export interface WhatIfHost extends Pick<Form, "texts"> {
  /** The flags on offer; those with an `action` give the buttons. */
  readonly flags: readonly ModelFlag[];
  change(texts: Setup["texts"]): void;
  select(picked: Picked | undefined): void;
}

/** The buttons for the node or edge that the user has picked. */
export class WhatIf {
  readonly panel = element("div", { id: "what-if", className: "buttons", ariaLive: "polite" });
  private picked: Picked | undefined;

  constructor(private readonly host: WhatIfHost) {}

  async show(picked: Picked | undefined, run: SolveSession | undefined): Promise<void> {
    this.picked = picked;
    const content =
      picked && run
        ? await ("row" in picked ? this.forEdge(picked.row, run) : this.forNode(picked.node, run))
        : this.hint();
    if (picked !== this.picked) return;
    const hadFocus = this.panel.contains(document.activeElement);
    this.panel.replaceChildren(...content);
    // A user of the keyboard goes on from here, and does not fall back to the top of the page.
    const byKeyboard = picked !== undefined && document.activeElement?.matches(".listing :focus-visible, #search");
    if (hadFocus || byKeyboard)
      (
        this.panel.querySelector<HTMLElement>("button, select") ?? document.querySelector<HTMLElement>("#network")
      )?.focus({ preventScroll: !byKeyboard });
  }

  private actions(type: "node" | "edge"): ModelFlag[] {
    return this.host.flags.filter((flag) => flag.type === type && flag.action !== undefined);
  }

  private hint(): Node[] {
    const targets = [
      ...(this.actions("node").length > 0 ? ["a node"] : []),
      ...(this.actions("edge").length > 0 ? ["an edge"] : []),
    ];
    const text = `What if? Click ${targets.join(" or ")}, or find a node by its name and press Enter.`;
    return targets.length > 0 ? [element("span", { className: "note" }, text)] : [];
  }

  private async forNode(node: number, run: SolveSession): Promise<Node[]> {
    const { id, edges } = await run.ask("edgesAt", node);
    const buttons = this.actions("node").map(({ name, action = "" }) =>
      button(action, () => this.host.change({ [name]: [id] })),
    );
    const options = edges.map(({ row, label }) => element("option", { value: String(row) }, label));
    const list = element("select", { ariaLabel: "Its edge to" }, ...options);
    const toEdge = [
      element("span", { className: "note" }, "Its edge to"),
      list,
      button("Pick this edge", () => this.host.select({ row: Number(list.value) })),
    ];
    return [
      element("strong", {}, id),
      ...buttons,
      ...(edges.length > 0 && this.actions("edge").length > 0 ? toEdge : []),
    ];
  }

  /** An edge is named by one flag at most, since forcing and forbidding it exclude each other. */
  private async forEdge(row: number, run: SolveSession): Promise<Node[]> {
    const { label } = await run.ask("edge", row);
    const [flags, text] = [this.actions("edge"), String(row)];
    const valuesOf = ({ name }: ModelFlag) => (this.host.texts[name] ?? []) as readonly string[];
    const assign = (chosen?: ModelFlag): void => {
      const entries = flags.map((flag) => {
        const others = flag.repeatable || flag !== chosen ? valuesOf(flag).filter((value) => value !== text) : [];
        const values = flag === chosen ? [...others, text] : others;
        return [flag.name, values.length > 0 ? values : undefined];
      });
      this.host.change(Object.fromEntries(entries));
    };
    const buttons = flags.map((flag) =>
      valuesOf(flag).includes(text)
        ? button("Leave it to the search", () => assign())
        : button(flag.action ?? "", () => assign(flag)),
    );
    return [element("strong", {}, label), ...buttons];
  }
}
