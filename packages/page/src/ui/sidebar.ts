import type { Flag, ModelFlag } from "@tree-admm/core";
import { readFlags } from "@tree-admm/formats/flags";
import { builtInModels, flagOf } from "@tree-admm/models/catalog";
import { type Notice, SEARCH_FLAGS } from "../protocol.js";
import { type Control, createControl, type Form } from "./controls.js";
import { element, find } from "./dom.js";

const MODEL_FLAG: Flag = {
  name: "model",
  type: "text",
  choices: builtInModels.map(({ name }) => name),
  description: "the kind of problem",
};

/**
 * A model's flags and, unless the user chose the model, those of the models that extend it. An extension's come after
 * its base's, so that the controls stay in place when one of its flags turns the instance into it.
 */
export function offeredFlags(model: string | undefined, chosen: boolean): ModelFlag[] {
  const own = builtInModels.filter(({ name }) => name === model);
  const base = builtInModels.filter(({ name }) => name === own[0]?.extends);
  const wider = builtInModels.filter((other) => !chosen && model !== undefined && other.extends === model);
  const flags = [...base, ...own, ...wider].flatMap(({ flags = [] }) =>
    flags.filter(({ needsPlugin }) => !needsPlugin),
  );
  return flags.filter((flag, place) => place === flags.findIndex(({ name }) => name === flag.name));
}

const meaning = ({ name, description }: Flag): string => `${name}: ${description}`;

/** The controls, and the messages with a control for each flag that they name. */
export class Sidebar {
  private readonly fixed: Control[];
  private limits: Control[] = [];
  private remedies: Control[] = [];
  private messages = "";

  constructor(private readonly form: Form) {
    const fill = (selector: string, flags: readonly Flag[]): Control[] => {
      const controls = flags.map((flag) => createControl(flag, form));
      find(`${selector} .fields`).append(...controls.map((control) => control.element));
      return controls;
    };
    this.fixed = [...fill("#reading", readFlags), ...fill("#effort", SEARCH_FLAGS), ...fill("#problem", [MODEL_FLAG])];
  }

  refresh(): void {
    for (const control of [...this.fixed, ...this.limits, ...this.remedies]) control.refresh();
  }

  /** Controls that stay are not made anew, so that they keep the focus. */
  showLimits(flags: readonly Flag[]): void {
    if (
      flags.length !== this.limits.length ||
      flags.some((flag, i) => meaning(flag) !== meaning(this.limits[i].flag))
    ) {
      for (const control of this.limits) control.element.remove();
      this.limits = flags.map((flag) => createControl(flag, this.form));
      find("#problem .fields").append(...this.limits.map((control) => control.element));
    }
    this.refresh();
  }

  showMessages(messages: readonly Notice[]): void {
    if (this.messages === JSON.stringify(messages)) return;
    this.messages = JSON.stringify(messages);
    const known = [
      ...[...this.fixed, ...this.limits].map(({ flag }) => flag),
      ...builtInModels.flatMap(({ flags = [] }) => flags),
    ];
    const list = find("#messages");
    const hadFocus = list.contains(document.activeElement);
    this.remedies = [];
    const items = messages.map(({ kind, text }) => {
      const named = [...new Set(text.match(/--[a-z][a-z-]*/g))].flatMap(
        (word) => known.find(({ name }) => flagOf(name) === word) ?? [],
      );
      const controls = named.map((flag) => createControl(flag, this.form));
      this.remedies.push(...controls);
      const heading = element("strong", {}, kind === "error" ? "Error: " : "Note: ");
      return element(
        "li",
        { className: `stack ${kind}` },
        element("p", {}, heading, text),
        ...controls.map((control) => control.element),
      );
    });
    list.replaceChildren(...items);
    if (hadFocus) (list.querySelector<HTMLElement>("input, select") ?? find("#reading summary")).focus();
  }
}
