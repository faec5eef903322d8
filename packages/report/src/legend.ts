import { WIDTH } from "./layout.js";
import { type Markup, markup } from "./markup.js";
import { CHARACTER_WIDTH, COLOUR } from "./palette.js";

const MARGIN = 16;
const ROW_HEIGHT = 22;

/** Samples with their words, in as many rows as they need. */
export class Legend {
  private readonly keys: Markup[] = [];
  private readonly items: Markup[] = [];
  private left = MARGIN;
  private middle = MARGIN + 1;

  constructor(private readonly fontSize: number) {}

  get height(): number {
    return this.middle + MARGIN + 1;
  }

  /** `sample` draws something of this width, from its left end and about its middle. */
  add(word: string, width: number, sample: (left: number, middle: number) => Markup): void {
    const whole = Math.round(width + 8 + word.length * this.fontSize * CHARACTER_WIDTH);
    if (this.left > MARGIN && this.left + whole > WIDTH) [this.left, this.middle] = [MARGIN, this.middle + ROW_HEIGHT];
    const { left, middle } = this;
    this.keys.push(markup`${sample(left, middle)}<text x="${left + width + 8}" y="${middle + 4}">${word}</text>`);
    this.left += whole + 18;
    this.items.push(
      markup`<li><svg width="${width + 6}" height="14" aria-hidden="true">${sample(3, 7)}</svg>${word}</li>`,
    );
  }

  /** For a page, where it wraps to any width. */
  list(): Markup {
    return markup`<ul class="legend" aria-label="Legend">${this.items}</ul>`;
  }

  /** For a picture of its own. */
  draw(): Markup {
    return markup`<g font-size="${this.fontSize}" fill="${COLOUR.muted}">${this.keys}</g>`;
  }
}
