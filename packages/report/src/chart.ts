import { scaleLinear, scaleLog } from "d3-scale";
import { figure, type Markup, markup } from "./markup.js";
import { CHARACTER_WIDTH, COLOUR } from "./palette.js";

/** A point whose y is null breaks the line. */
export type DataPoint = readonly [x: number, y: number | null];

export interface Series {
  readonly name: string;
  readonly colour: string;
  readonly points: readonly DataPoint[];
  readonly dashed?: boolean;
  /** Each value holds until the next. */
  readonly stepped?: boolean;
}

export interface Chart {
  readonly title: string;
  readonly xTitle: string;
  readonly series: readonly Series[];
  /** Where the values span a decade or more. The lowest line then stands for 0, if any value is 0. */
  readonly logarithmic?: boolean;

  /** Names the whole values of x. */
  readonly xName?: (x: number) => string;
}

/** A series of fewer points shows them as dots too. */
const FEW_POINTS = 12;
const SIZE = { width: 560, wide: 1160, height: 270, top: 10, right: 24, bottom: 42, text: 12 };

function range(values: readonly number[]): [number, number] {
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

function yAxis(values: readonly number[], logarithmic: boolean) {
  const pixels = [SIZE.height - SIZE.bottom, SIZE.top];
  const positive = values.filter((value) => value > 0);
  const [least, most] = positive.length > 0 ? range(positive) : [1, 1];
  if (logarithmic && most >= 10 * least) {
    // Values far below the largest are rounding error, and zeros need a line of their own.
    const floor = Math.max(least, 1e-12 * most);
    const zeros = values.some((value) => value < floor);
    const last = Math.ceil(Math.log10(most));
    const decades = last - Math.floor(Math.log10(floor));
    const step = Math.ceil(decades / 6);
    const lines = Math.ceil(decades / step) + (zeros ? 2 : 1);
    const ticks = Array.from({ length: lines }, (_, i) => (zeros && i === lines - 1 ? 0 : 10 ** (last - i * step)));
    const scale = scaleLog([10 ** (last - (lines - 1) * step), 10 ** last], pixels);
    return { at: (value: number): number => (zeros && value < ticks[lines - 2] ? pixels[0] : scale(value)), ticks };
  }
  const [low, high] = range(values);
  const pad = high - low > 1e-9 * Math.abs(high) ? 0.03 * (high - low) : 0.05 * (Math.abs(high) || 1);
  const scale = scaleLinear([low >= 0 ? Math.max(0, low - pad) : low - pad, high + pad], pixels).nice(5);
  return { at: (value: number): number => scale(value), ticks: scale.ticks(5) };
}

function linePath({ points, stepped }: Series, toX: (x: number) => number, toY: (y: number) => number): string {
  return points
    .map(([x, y], i) => {
      if (y === null) return "";
      const [across, down] = [toX(x).toFixed(1), toY(y).toFixed(1)];
      // The stub keeps a lone point visible.
      if ((points[i - 1]?.[1] ?? null) === null) return `M${across} ${down}h.1`;
      return stepped ? `H${across}V${down}` : `L${across} ${down}`;
    })
    .join("");
}

const hasValues = ({ points }: Series): boolean => points.some(([, y]) => y !== null);

function dots({ points, colour }: Series, toX: (x: number) => number, toY: (y: number) => number): Markup[] {
  const known = points.flatMap(([x, y]) =>
    y === null ? [] : markup`<circle cx="${toX(x).toFixed(1)}" cy="${toY(y).toFixed(1)}" r="3" fill="${colour}"/>`,
  );
  return known.length < FEW_POINTS ? known : [];
}

function drawChart(chart: Chart, wide: boolean): Markup {
  const series = chart.series.filter(hasValues);
  const points = series.flatMap((line) => line.points);
  const y = yAxis(
    points.flatMap(([, value]) => value ?? []),
    chart.logarithmic ?? false,
  );
  const yTexts = y.ticks.map((tick) => figure(tick, 10));
  const left = Math.ceil(12 + SIZE.text * CHARACTER_WIDTH * Math.max(...yTexts.map(({ length }) => length)));
  const width = wide ? SIZE.wide : SIZE.width;
  const [right, bottom] = [width - SIZE.right, SIZE.height - SIZE.bottom];
  const x = scaleLinear([0, range(points.map(([value]) => value))[1] || 1], [left, right]);
  const whole = points.every(([value]) => Number.isInteger(value));
  const xTicks = x.ticks(wide ? 12 : 5).filter((tick) => !whole || Number.isInteger(tick));
  const spans = series.map(({ name, points }) => {
    const values = points.flatMap(([, value]) => value ?? []);
    return `${name} between ${range(values)
      .map((value) => figure(value, 4))
      .join(" and ")}`;
  });
  return markup`<figure class="card chart${wide && " wide"}" tabindex="0">
<figcaption><h2>${chart.title}</h2>${series.map(({ name, colour, dashed }) => markup`<span><svg width="18" height="4" aria-hidden="true"><path d="M0 2h18" stroke="${colour}" stroke-width="3"${dashed && markup` stroke-dasharray="4 3"`}/></svg>${name}</span>`)}</figcaption>
<svg viewBox="0 0 ${width} ${SIZE.height}" role="img" aria-label="${chart.title}: ${spans.join("; ")}" font-size="${SIZE.text}" fill="${COLOUR.muted}">
${y.ticks.map((tick, i) => markup`<g transform="translate(0 ${y.at(tick).toFixed(1)})"><path d="M${left} 0H${right}" stroke="${COLOUR.grid}"/><text x="${left - 8}" y="4" text-anchor="end">${yTexts[i]}</text></g>`)}
<path d="M${left} ${bottom}H${right}${xTicks.map((tick) => `M${x(tick).toFixed(1)} ${bottom}v4`)}" stroke="${COLOUR.faint}"/>
<g text-anchor="middle">${xTicks.map((tick) => markup`<text x="${x(tick).toFixed(1)}" y="${bottom + 18}">${(chart.xName ?? figure)(tick)}</text>`)}<text x="${(left + right) / 2}" y="${SIZE.height - 5}">${chart.xTitle}</text></g>
${series.map((line) => markup`<path data-series="${line.name}" d="${linePath(line, x, y.at)}" fill="none" stroke="${line.colour}" stroke-width="${line.stepped ? 2.2 : line.points.length > 400 ? 1 : 1.8}" stroke-linejoin="round" stroke-linecap="round"${line.dashed && markup` stroke-dasharray="5 5"`}/>${dots(line, x, y.at)}\n`)}</svg>
</figure>`;
}

/** The charts that have values, two in a row; an odd one takes the whole width. */
export function drawCharts(charts: readonly Chart[]): Markup | false {
  const shown = charts.filter(({ series }) => series.some(hasValues));
  return (
    shown.length > 0 &&
    markup`<div class="charts">${shown.map((chart, i) => drawChart(chart, i % 2 === 0 && i === shown.length - 1))}</div>`
  );
}
