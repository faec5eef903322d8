import type { ModelFlag } from "@tree-admm/core";
import { valuesOf } from "../../problem/setup.js";
import { wordingOf } from "../../problem/wording.js";
import { button, element } from "../dom.js";
import type { Form } from "../form/form.js";
import type { PresenterClient } from "../work/client.js";
import type { Picked } from "./picking.js";

/** What the panel needs of the page. */
export interface WhatIfHost extends Pick<Form, "setup" | "reading" | "change"> {
  /** The flags on offer; those with an `action` give the buttons. */
  readonly flags: readonly ModelFlag[];
  select(picked: Picked | undefined): void;
}

const TAKE_BACK = "Take that back";

/** The buttons for the node or edge that the user has picked. */
export class WhatIf {
  readonly panel = element("div", { id: "what-if", className: "buttons", ariaLive: "polite" });
  private picked: Picked | undefined;

  constructor(
    private readonly host: WhatIfHost,
    private readonly client: PresenterClient,
  ) {}

  async show(picked: Picked | undefined): Promise<void> {
    this.picked = picked;
    const content = picked && (await ("row" in picked ? this.forEdge(picked.row) : this.forNode(picked.node)));
    if (picked !== this.picked) return;
    const hadFocus = this.panel.contains(document.activeElement);
    this.panel.replaceChildren(...(content ?? this.hint()));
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

  private actionOf(flag: ModelFlag): string {
    return wordingOf(flag, this.host.setup.job).action ?? "";
  }

  private hint(): Node[] {
    const targets = [
      ...(this.actions("node").length > 0 ? ["a point"] : []),
      ...(this.actions("edge").length > 0 ? ["a line"] : []),
    ];
    const text = `What if? Click ${targets.join(" or ")}, or find a name and press Enter.`;
    return targets.length > 0 ? [element("span", { className: "note" }, text)] : [];
  }

  private async forNode(node: number): Promise<Node[] | undefined> {
    const found = await this.client.ask("node", node);
    if (!found) return undefined;
    const { text, label, edges } = found;
    const buttons = this.actions("node").map((flag) => {
      const isSet = valuesOf(this.host.setup.texts, flag.name).includes(text);
      const others = valuesOf(this.host.setup.texts, flag.name).filter((value) => value !== text);
      const values = isSet ? others : [text];
      return button(isSet ? TAKE_BACK : this.actionOf(flag), () =>
        this.host.change({ [flag.name]: values.length > 0 ? values : undefined }),
      );
    });
    const options = edges.map((edge) => element("option", { value: edge.text }, edge.label));
    const list = element("select", { ariaLabel: "Its line to" }, ...options);
    const toEdge = [
      element("span", { className: "note" }, "Its line to"),
      list,
      button("Pick this line", () => this.host.select({ row: Number(list.value) })),
    ];
    return [
      element("strong", {}, label),
      ...buttons,
      ...(edges.length > 0 && this.actions("edge").length > 0 ? toEdge : []),
    ];
  }

  /** An edge is named by one flag at most, since forcing and forbidding it exclude each other. */
  private async forEdge(row: number): Promise<Node[] | undefined> {
    const edge = await this.client.ask("edge", row);
    if (!edge) return undefined;
    const { setup, reading } = this.host;
    const flags = this.actions("edge");
    const isThis = ({ name }: ModelFlag, value: string): boolean =>
      reading.named?.[name]?.some((choice) => choice.text === value && choice.row === row) ?? false;
    const assign = (chosen?: ModelFlag): void => {
      const entries = flags.map((flag) => {
        const kept = flag.repeatable || flag !== chosen ? valuesOf(setup.texts, flag.name) : [];
        const values = [...kept.filter((value) => !isThis(flag, value)), ...(flag === chosen ? [edge.text] : [])];
        return [flag.name, values.length > 0 ? values : undefined];
      });
      this.host.change(Object.fromEntries(entries));
    };
    const buttons = flags.map((flag) =>
      valuesOf(setup.texts, flag.name).some((value) => isThis(flag, value))
        ? button(TAKE_BACK, () => assign())
        : button(this.actionOf(flag), () => assign(flag)),
    );
    return [element("strong", {}, edge.label), ...buttons];
  }
}
