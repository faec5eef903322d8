import { printable } from "@tree-admm/report/parts";

export const find = <Found extends Element = HTMLElement>(selector: string): Found =>
  document.querySelector(selector) as Found;

/** An element whose strings become text, never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.map((child) => (typeof child === "string" ? printable(child) : child)));
  return made;
}

export const button = (
  label: string,
  onclick: () => void,
  properties: Partial<HTMLButtonElement> = {},
): HTMLButtonElement => element("button", { type: "button", onclick, ...properties }, label);

/** Gives each container its children. One that has them already is not touched, and the focus stays where it is. */
export function fill(contents: Readonly<Record<string, readonly Element[]>>): void {
  const focused = document.activeElement as HTMLElement | null;
  for (const [selector, children] of Object.entries(contents)) {
    const container = find(selector);
    const isSame =
      container.children.length === children.length && children.every((child, i) => container.children[i] === child);
    if (!isSame) container.replaceChildren(...children);
  }
  if (focused?.isConnected && focused !== document.activeElement) focused.focus();
}

/** Opens the disclosures around an element. */
export function reveal(inner: Element): void {
  for (let outer = inner.closest("details"); outer; outer = outer.parentElement?.closest("details") ?? null)
    outer.open = true;
}

/** The index of the answer that the user chose, or −1 for none. */
export function ask(question: string, explanation: string, answers: readonly string[]): Promise<number> {
  const dialog = find<HTMLDialogElement>("#question");
  const buttons = answers.map((answer, i) =>
    button(answer, () => dialog.close(String(i)), { className: i === 0 ? "primary" : "" }),
  );
  dialog.replaceChildren(
    element("h2", { id: "question-title" }, question),
    element("p", {}, explanation),
    element(
      "div",
      { className: "buttons" },
      ...buttons,
      button("Cancel", () => dialog.close()),
    ),
  );
  dialog.returnValue = "-1";
  dialog.showModal();
  return new Promise((resolve) =>
    dialog.addEventListener("close", () => resolve(Number(dialog.returnValue || -1)), { once: true }),
  );
}

export function download(name: string, content: string | Uint8Array): void {
  const href = URL.createObjectURL(new Blob([content as BlobPart], { type: "application/octet-stream" }));
  element("a", { href, download: name }).click();
  // Some browsers fetch the data only once the user has chosen a place.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
