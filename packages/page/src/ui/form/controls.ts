// A control for each kind of flag that takes no file.
import type { Flag } from "@tree-admm/core";
import { plainNumber } from "../../problem/numbers.js";
import { valuesOf } from "../../problem/setup.js";
import { type Wording, wordingOf } from "../../problem/wording.js";
import { button, element } from "../dom.js";
import type { Control, Form } from "./form.js";

interface Input {
  readonly input: HTMLInputElement | HTMLSelectElement;
  readonly extras?: readonly HTMLElement[];
  show(): void;
}

const listOrNone = (values: readonly string[]): string[] | undefined =>
  values.length > 0 ? [...new Set(values)] : undefined;

/** No flag can lift a limit that the file itself sets. */
function switchInput({ name }: Flag, form: Form): Input {
  const input = element("input", {
    type: "checkbox",
    onchange: () => form.change({ [name]: input.checked || undefined }),
  });
  const note = element("span", { className: "note" }, "The file sets this.");
  return {
    input,
    extras: [note],
    show() {
      const isOwn = form.reading.own?.[name] !== undefined;
      Object.assign(input, { checked: isOwn || form.setup.texts[name] !== undefined, disabled: isOwn });
      note.hidden = !isOwn;
    },
  };
}

function choiceInput({ name, choices = [] }: Flag, form: Form, words: Wording): Input {
  const options = ["", ...choices].map((value) =>
    element("option", { value }, words.choices?.[value] ?? (value || "automatic")),
  );
  const input = element(
    "select",
    { onchange: () => form.change({ [name]: input.value ? [input.value] : undefined }) },
    ...options,
  );
  return { input, show: () => Object.assign(input, { value: valuesOf(form.setup.texts, name)[0] ?? "" }) };
}

function suggestions({ name, type }: Flag, input: HTMLInputElement, form: Form): HTMLElement[] {
  if (type !== "node" && type !== "edge") return [];
  const list = element("datalist", { id: `${name}-suggestions` });
  input.setAttribute("list", list.id);
  const suggest = async (): Promise<void> => {
    const choices = await form.suggest(type, input.value.trim());
    list.replaceChildren(
      ...choices.map(({ text, label }) => element("option", { value: text }, label === text ? "" : label)),
    );
  };
  input.onfocus = input.oninput = suggest;
  return [list];
}

/** The values of a repeatable flag that a new one joins. One that was mistyped makes way for it. */
function soundValues({ name, type }: Flag, { setup, reading }: Form): string[] {
  const errors = reading.messages.filter(({ kind }) => kind === "error");
  const named = reading.named?.[name];
  return valuesOf(setup.texts, name).filter((value, i, all) => {
    if (errors.length === 0 || named?.some(({ text }) => text === value)) return true;
    return !(type === "node" && named) && !(i === all.length - 1 && errors.some(({ flag }) => flag === name));
  });
}

/** Enter, or leaving the field, sets the value; a repeatable flag gets one more. */
function textInput(flag: Flag, form: Form, { label }: Wording): Input {
  const { name, type, repeatable } = flag;
  const isNumber = type === "integer" || type === "number";
  const input = element("input", { type: "text", autocomplete: "off", spellcheck: false });
  if (isNumber) input.inputMode = type === "integer" ? "numeric" : "decimal";
  input.onchange = () => {
    const typed = isNumber ? plainNumber(input.value.trim()) : input.value.trim();
    if (repeatable && !typed) return;
    input.value = repeatable ? "" : typed;
    form.change({ [name]: listOrNone([...(repeatable ? soundValues(flag, form) : []), ...(typed ? [typed] : [])]) });
  };
  const chips = element("div", { className: "buttons chips" });
  const chip = (value: string, called: string): HTMLElement => {
    const remove = (): void => {
      input.focus({ preventScroll: true });
      form.change({ [name]: listOrNone(valuesOf(form.setup.texts, name).filter((other) => other !== value)) });
    };
    return button(`${called} ×`, remove, { ariaLabel: `Remove ${called} from ${label}` });
  };
  let shown = "";
  return {
    input,
    extras: [chips, ...suggestions(flag, input, form)],
    show() {
      const values = valuesOf(form.setup.texts, name);
      const own = values.length > 0 ? undefined : form.reading.own?.[name];
      const ofFile = own && (own.length > 2 || type === "edge" ? `${own.length} in the file` : own.join(", "));
      const isSound = soundValues(flag, form).length === values.length;
      input.placeholder =
        ofFile ?? (repeatable && values.length > 0 ? (isSound ? "add another" : "type it again") : "");
      const labels = values.map(
        (value) => form.reading.named?.[name]?.find(({ text }) => text === value)?.label ?? value,
      );
      // What the user is typing stays, unless the value itself has changed.
      if (shown === JSON.stringify([values, labels])) return;
      shown = JSON.stringify([values, labels]);
      if (repeatable) chips.replaceChildren(...values.map((value, i) => chip(value, labels[i])));
      else input.value = values[0] ?? "";
    },
  };
}

const UNITS_OF_FILES = ["load", "turbines", "length", "money"];

export function createControl(flag: Flag, form: Form): Control {
  const words = wordingOf(flag, form.setup.job);
  const create = flag.type === "switch" ? switchInput : flag.choices ? choiceInput : textInput;
  const { input, extras = [], show } = create(flag, form, words);
  Object.assign(input, { name: flag.name, id: `flag-${flag.name}` });
  const label = element("label", { htmlFor: input.id }, words.label);
  const unit = element("span", { className: "note", id: `${input.id}-unit` });
  const help = element("span", { className: "note", id: `${input.id}-help` }, words.help);
  const problem = element("p", { className: "problem", id: `${input.id}-problem` });
  input.setAttribute("aria-describedby", [problem.id, unit.id, help.id].join(" "));
  const entry = element("div", { className: "entry" }, input, flag.type === "switch" ? label : unit);
  const parts = flag.type === "switch" ? [entry] : [label, entry];
  return {
    flag,
    input,
    problem,
    element: element(
      "div",
      { className: `field ${flag.type === "switch" ? "" : "paired"}` },
      ...parts,
      ...extras,
      problem,
      help,
    ),
    refresh() {
      const { unit: kind = "" } = words;
      unit.textContent = UNITS_OF_FILES.includes(kind) ? (form.reading.units?.[kind] ?? "") : kind;
      show();
    },
  };
}
