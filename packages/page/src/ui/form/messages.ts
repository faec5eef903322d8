// Errors stand beside their controls, and a flag that a message names becomes a link to its control.
import { flagOf } from "@tree-admm/models/catalog";
import { printable } from "@tree-admm/report/parts";
import type { JobName } from "../../problem/jobs.js";
import { wordingOf } from "../../problem/wording.js";
import type { Notice } from "../../protocol.js";
import { button, element, find, reveal } from "../dom.js";
import type { Control } from "./form.js";

/** A flag, with what stands for its value in advice such as "--columns load=NAME" or "--base-kv KV". */
const MENTION = /(--[a-z][a-z-]*(?: \w+=(?:NAME)?(?!\w)| [A-Z]{2,}\b)?)/;

function goTo(target: HTMLElement): void {
  reveal(target);
  target.focus();
  target.scrollIntoView({ block: "center" });
}

export function showMessages(messages: readonly Notice[], controls: readonly Control[], job: JobName): void {
  const controlOf = (name: string | undefined) => controls.find(({ flag }) => flag.name === name);
  const labelOf = ({ flag }: Control): string => wordingOf(flag, job).label;
  const link = (label: string, target: HTMLElement) => button(label, () => goTo(target), { className: "link" });
  const columnsOf = ({ flag, text }: Notice): HTMLDetailsElement | undefined => {
    const ofFile = controls.find(
      ({ columns, input }) => columns && text.startsWith(`${(input as HTMLSelectElement).selectedOptions[0]?.text}: `),
    );
    const columns = controlOf(flag)?.columns ?? (ofFile ?? controlOf("sites") ?? controlOf("main"))?.columns;
    return [columns, controlOf("main")?.columns].find((form) => form && !form.hidden);
  };
  const render = (notice: Notice): (Node | string)[] =>
    notice.text.split(MENTION).map((piece, i) => {
      const named = i % 2 === 1 ? controls.find(({ flag }) => flagOf(flag.name) === piece.split(" ")[0]) : undefined;
      if (!named) return printable(piece);
      const form = named.flag.name === "columns" ? columnsOf(notice)?.querySelector("select") : undefined;
      return link(labelOf(named), form ?? named.input);
    });

  for (const { problem, input } of controls) {
    problem.replaceChildren();
    input.ariaInvalid = null;
  }
  const errors = messages.filter(({ kind }) => kind === "error");
  const lines = errors.map((notice) => {
    const control = controlOf(notice.flag);
    if (!control) return element("p", {}, ...render(notice));
    control.problem.append(...render(notice));
    control.input.ariaInvalid = "true";
    reveal(control.problem);
    if (control.columns && /column|header/.test(notice.text)) control.columns.open = true;
    return element("p", {}, link(labelOf(control), control.input), ": ", ...render(notice));
  });
  find("#problem").hidden = errors.length === 0;
  find("#problem").replaceChildren(element("h2", {}, "One thing needs your attention"), ...lines);

  const notes = messages.filter(({ kind }) => kind === "warning");
  find("#notes").hidden = notes.length === 0;
  find("#notes summary").textContent = `${notes.length === 1 ? "A note" : `${notes.length} notes`} on what was assumed`;
  find("#notes ul").replaceChildren(...notes.map((notice) => element("li", {}, ...render(notice))));
}
