import { InputError } from "@tree-admm/core";
import { checkListed } from "../limits.js";
import type { ReadInstanceOptions } from "../options.js";
import { lineAt } from "../text/messages.js";
import { walkXml, type XmlAttributes } from "../text/xml.js";
import { AttributedGraph } from "./network.js";

/** The start of an element, with or without a namespace prefix, and what may follow its name. */
const opening = (element: string, next: string): RegExp => new RegExp(`<(?:\\w{1,20}:)?${element}${next}`);

/** Whether the text is XML with this element near its start. */
export function isXmlWith(text: string, element: string): boolean {
  return /^\s*</.test(text) && opening(element, "[\\s>]").test(text.slice(0, 65_536));
}

/** Collects a graph from XML that lists it in `node` and `edge` elements. */
export abstract class XmlGraphReader {
  readonly network: AttributedGraph;
  /** Where the element that opened last begins. */
  protected offset = 0;

  constructor(
    private readonly text: string,
    protected readonly options: ReadInstanceOptions,
  ) {
    this.network = new AttributedGraph(options, (offset) => lineAt(text, offset));
  }

  async read(): Promise<void> {
    checkListed(this.text, { nodes: opening("node", "[\\s/>]"), edges: opening("edge", "[\\s/>]") });
    await walkXml(this.text, {
      open: (element, attributes, offset, before) => {
        this.offset = offset;
        this.open(element, attributes, before);
      },
      close: (element, text) => this.close(element, text),
    });
  }

  /** `before` is the text since the last tag. */
  protected abstract open(element: string, attributes: XmlAttributes, before: string): void;

  protected abstract close(element: string, text: string): void;

  protected fail(problem: string): never {
    throw new InputError(problem, lineAt(this.text, this.offset));
  }
}
