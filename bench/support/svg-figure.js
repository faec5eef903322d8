const PANEL = { width: 310, height: 220, left: 58, right: 14, top: 28, bottom: 42 };
const HEAD = 52;
export const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#555555"];

const text = (x, y, content, more = "") =>
  `<text x="${x.toFixed(0)}" y="${y.toFixed(0)}" ${more}>${String(content).replaceAll("&", "&amp;").replaceAll("<", "&lt;")}</text>`;
const label = (value) =>
  value !== 0 && Math.abs(value) < 1e-3 ? value.toExponential(0) : Number(value.toPrecision(3));

/** Ticks that cover the values, and the map from a value to its share of the axis. */
function axisOf(values, { logarithmic, ticks: given }) {
  const to = logarithmic ? Math.log10 : (value) => value;
  const [least, most] = [Math.min(...values), Math.max(...values)].map(to);
  const rough = (most - least) / 5 || 1;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = logarithmic ? Math.ceil(rough) : power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.floor(least / step);
  const count = Math.max(1, Math.ceil(most / step) - first) + 1;
  const even = Array.from({ length: count }, (_, i) => (first + i) * step);
  const ticks = given ?? even.map((tick) => (logarithmic ? 10 ** tick : tick));
  return { ticks, share: (value) => (to(value) - to(ticks[0])) / (to(ticks.at(-1)) - to(ticks[0])) };
}

function drawPanel({ title, series }, { x: xAxis, y: yAxis }) {
  const { width, height, left, right, top, bottom } = PANEL;
  const drawable = ([, y]) => Number.isFinite(y) && (y > 0 || !yAxis.logarithmic);
  const points = series.flatMap((line) => line.points.filter(drawable));
  const heading = text(left, 16, title, 'font-weight="bold"');
  if (points.length === 0) return heading + text(left, height / 2, "no values");
  const [x, y] = [xAxis, yAxis].map((axis, i) =>
    axisOf(
      points.map((point) => point[i]),
      axis,
    ),
  );
  const across = (value) => left + x.share(value) * (width - left - right);
  const down = (value) => height - bottom - y.share(value) * (height - top - bottom);
  const lines = series.map(({ points, colour, dashed, dots }) => {
    const shown = points.filter(drawable).map(([a, b, open]) => [across(a).toFixed(1), down(b).toFixed(1), open]);
    const marks = (dots ? shown : []).map(
      ([a, b, open]) => `<circle cx="${a}" cy="${b}" r="3.5" fill="${open ? "white" : colour}"/>`,
    );
    const path = shown.map(([a, b]) => `${a},${b}`).join(" ");
    const dashes = dashed ? ' stroke-dasharray="5 4"' : "";
    return `<g stroke="${colour}"><polyline points="${path}" fill="none"${dashes}/>${marks.join("")}</g>`;
  });
  return [
    heading,
    ...y.ticks.map((tick) => `<path d="M${left} ${down(tick).toFixed(1)}H${width - right}" stroke="#ddd"/>`),
    ...y.ticks.map((tick) => text(left - 6, down(tick) + 4, label(tick), 'text-anchor="end"')),
    ...x.ticks.map((tick) => text(across(tick), height - bottom + 16, label(tick), 'text-anchor="middle"')),
    text((left + width - right) / 2, height - 9, xAxis.title, 'text-anchor="middle"'),
    ...lines,
  ].join("\n");
}

/**
 * Line charts in a grid. A panel has a `title` and `series`, each with `points` of [x, y, open], a `colour`, and
 * perhaps a `name` for the legend, `dashed` and `dots`. An axis has `logarithmic`, `ticks` and, for x, a `title`.
 */
export function svgFigure({ title, panels, columns, ...axes }) {
  const [width, height] = [columns * PANEL.width, HEAD + Math.ceil(panels.length / columns) * PANEL.height];
  const named = new Map(
    panels.flatMap(({ series }) => series.flatMap((line) => (line.name ? [[line.name, line]] : []))),
  );
  const legend = [...named.values()].map(({ name, colour, dashed }, i) => {
    const dashes = dashed ? ' stroke-dasharray="5 4"' : "";
    return `<path d="M${12 + 150 * i} 38h22" stroke="${colour}"${dashes}/>${text(40 + 150 * i, 42, name)}`;
  });
  const drawn = panels.map((panel, i) => {
    const [x, y] = [(i % columns) * PANEL.width, HEAD + Math.floor(i / columns) * PANEL.height];
    return `<g transform="translate(${x} ${y})">\n${drawPanel(panel, axes)}\n</g>`;
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img" font-family="sans-serif" font-size="12" stroke-width="1.4">`,
    `<title>${title}</title><rect width="100%" height="100%" fill="white"/>`,
    text(12, 20, title, 'font-size="14" font-weight="bold"'),
    ...legend,
    ...drawn,
    "</svg>\n",
  ].join("\n");
}
