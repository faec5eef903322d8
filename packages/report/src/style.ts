import { COLOUR, DARK_COLOUR, DARK_TYPE_COLOURS, FONT } from "./palette.js";

const variables = (colours: Readonly<Record<string, string>>): string =>
  Object.entries(colours)
    .map(([name, colour]) => `--${name}: ${colour}`)
    .join("; ");

/** Drawings name their colours outright, so that they can stand as files of their own. A dark screen replaces them. */
const DARK_DRAWINGS = [
  ...Object.entries(COLOUR).map(([name, colour]) => [colour, `var(--${name})`]),
  ...Object.entries(DARK_TYPE_COLOURS),
]
  .map(([light, dark]) => `[fill="${light}"] { fill: ${dark} } [stroke="${light}"] { stroke: ${dark} }`)
  .join("\n");

export const STYLE = `
:root { ${variables({ ...COLOUR, ground: "#f4f6f9", rule: "#dde3ea", edge: "#7d8998", lit: "#fff3d1", good: "#00734f", bad: "#b8380a" })} }
@media screen and (prefers-color-scheme: dark) {
:root { color-scheme: dark; ${variables({ ...DARK_COLOUR, ground: "#11161c", rule: "#303a46", edge: "#748193", lit: "#3d3416", good: DARK_COLOUR.green, bad: DARK_COLOUR.red })} }
${DARK_DRAWINGS}
}
* { box-sizing: border-box }
body { margin: 0; background: var(--ground); color: var(--ink); font: 15px/1.45 ${FONT}; overflow-wrap: anywhere }
main { max-width: 1280px; margin: auto; padding: 24px 16px; display: grid; grid-template-columns: minmax(0, 1fr); gap: 16px }
h1 { margin: 0; font-size: 24px }
h2 { margin: 0; font-size: 15px }
p, ul, dl, dd, figure, pre { margin: 0 }
svg { display: block }
#network, .chart > svg { width: 100% }
summary { cursor: pointer }
:focus-visible { outline: 2px solid var(--blue); outline-offset: -2px }
::placeholder { color: var(--muted); opacity: 1 }
.card { background: var(--paper); border: 1px solid var(--rule); border-radius: 8px; padding: 14px 16px; min-width: 0 }
.note, dt, thead th, figcaption span, .key-row { color: var(--muted); font-size: 13px }
.outcome { display: flex; flex-wrap: wrap; gap: 4px 16px; align-items: baseline }
.outcome > :not(.verdict, details), .outcome > [open] { width: 100% }
.figures { display: flex; flex-wrap: wrap; gap: 8px 40px }
.figures dd { font-size: 24px; line-height: 1.25; font-weight: 600 }
.figures small { font-size: 14px; font-weight: 400 }
.verdict { margin-right: auto; color: var(--good) }
.lines { margin-top: 8px; padding: 0; list-style: none; white-space: pre-wrap; max-height: 15.3em; overflow: auto }
.summary { font: 13px/1.5 ui-monospace, Menlo, Consolas, monospace; max-height: 24em }
.progress .charts { margin-top: 8px }
.infeasible .verdict, .unknown .verdict { font-size: 17px; font-weight: 600 }
.infeasible .verdict, .unknown .verdict, .broken { color: var(--bad) }
.view { display: flex; gap: 16px }
.picture { flex: 3 1 0 }
.tools, figcaption { display: flex; flex-wrap: wrap; gap: 6px; align-items: center }
.tools h2, figcaption h2 { margin-right: auto }
.tools button, .tools input { font: inherit; font-size: 13px; padding: 3px 10px; color: inherit; background: var(--paper); border: 1px solid var(--edge); border-radius: 5px }
#network { user-select: none; margin-top: 12px }
#network:not(.zoomed) { overflow: visible }
#network path { vector-effect: non-scaling-stroke }
#network.zoomed { cursor: grab; touch-action: none }
.picture:has(#unused:not(:checked)) .edges.unused { display: none }
#status { height: 1.5em; font-weight: 600; overflow: hidden; white-space: nowrap; text-overflow: ellipsis }
.key-row, .legend { display: flex; flex-wrap: wrap; gap: 2px 14px; padding: 0; list-style: none }
.key-row { margin-bottom: 6px; justify-content: space-between }
.legend li, .key-row label, figcaption span { display: flex; gap: 5px; align-items: center }
.legend svg, figcaption svg { flex: none }
.listing { flex: 1 1 0; display: flex; flex-direction: column }
.rows { flex: 1 1 0; min-height: 200px; margin-top: 6px; overflow: auto; scroll-padding-top: 2em }
.rows:not(:last-child) { flex: none; min-height: 0; max-height: 230px; margin-bottom: 14px }
.listing:has(thead th:nth-child(3)) { flex-grow: 1.9 }
table { width: 100%; border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums }
th, td { padding: 3px 5px; text-align: right; font-weight: 400; overflow-wrap: normal }
th:first-child { text-align: left; min-width: 8.5em; overflow-wrap: anywhere }
td { white-space: nowrap }
td.words { white-space: normal }
thead th { position: sticky; top: 0; background: var(--paper); vertical-align: bottom }
tbody tr { border-top: 1px solid var(--grid) }
tbody tr[data-from]:is(:hover, :focus-within) { background: var(--lit) }
tbody th button { width: 100%; min-height: 24px; padding: 0; border: 0; background: none; font: inherit; color: inherit; text-align: left }
tr[data-from] > * { padding-block: 1px }
.charts { display: grid; grid-template-columns: 1fr 1fr; gap: 16px }
.wide { grid-column: 1 / -1 }
.chart { overflow-x: auto }
.chart > svg { min-width: 440px }
.wide > svg { min-width: 760px }
figcaption { gap: 4px 14px; margin-bottom: 6px }
pre { margin: 8px 0; padding: 10px 12px; background: var(--ground); border-radius: 5px; white-space: pre-wrap; font-size: 13px }
.settings { display: flex; flex-wrap: wrap; gap: 6px 28px; margin: 8px 0 }
@media (max-width: 860px) { .view, .charts { display: flex; flex-direction: column } .picture, .view .listing { flex: none } .rows { flex: none; min-height: 0; max-height: 260px } .tools input { flex: 1 1 0; min-width: 0 } .figures { gap: 6px 22px } .figures dd { font-size: 20px } }
@media print { body { background: #fff } .tools > :not(h2), #status, .key-row label { display: none } .card { break-inside: avoid } }
`;
