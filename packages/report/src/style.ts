import { COLOUR, FONT } from "./palette.js";

export const STYLE = `
* { box-sizing: border-box }
body { margin: 0; background: #f4f6f9; color: ${COLOUR.ink}; font: 15px/1.45 ${FONT}; overflow-wrap: anywhere }
main { max-width: 1280px; margin: auto; padding: 24px 16px; display: grid; grid-template-columns: minmax(0, 1fr); gap: 16px }
h1 { margin: 0; font-size: 24px }
h2 { margin: 0; font-size: 15px }
p, ul, dl, dd, figure, pre { margin: 0 }
svg { display: block; width: 100% }
:focus-visible { outline: 2px solid ${COLOUR.blue}; outline-offset: -2px }
.card { background: #fff; border: 1px solid #dde3ea; border-radius: 8px; padding: 14px 16px; min-width: 0 }
.note, dt, thead th, figcaption span { color: ${COLOUR.muted}; font-size: 13px }
.figures { display: flex; flex-wrap: wrap; gap: 8px 40px }
.figures dd { font-size: 21px; font-weight: 600 }
.lines { margin-top: 8px; padding: 0; list-style: none; white-space: pre-wrap; max-height: 15.3em; overflow: auto }
.summary { font: 13px/1.6 ui-monospace, monospace }
.optimal .figures div:first-child dd, .feasible .figures div:first-child dd { color: ${COLOUR.green} }
.infeasible .figures div:first-child dd, .unknown .figures div:first-child dd, .broken { color: ${COLOUR.red} }
.view { display: flex; gap: 16px }
.picture { flex: 3 1 0 }
.tools, figcaption { display: flex; flex-wrap: wrap; gap: 6px; align-items: center }
.tools h2, figcaption h2 { margin-right: auto }
.tools button, .tools input { font: inherit; font-size: 13px; padding: 3px 10px; color: inherit; background: #fff; border: 1px solid #8894a3; border-radius: 5px }
#network { user-select: none; margin-top: 12px }
#network:not(.zoomed) { overflow: visible }
#network path { vector-effect: non-scaling-stroke }
#network.zoomed { cursor: grab; touch-action: none }
#status { height: 1.5em; font-weight: 600; overflow: hidden; white-space: nowrap; text-overflow: ellipsis }
.listing { flex: 1 1 0; display: flex; flex-direction: column }
.rows { flex: 1 1 0; min-height: 200px; margin-top: 6px; overflow: auto; scroll-padding-top: 2em }
.rows:not(:last-child) { flex: none; min-height: 0; max-height: 200px; margin-bottom: 14px }
.listing:has(thead th:nth-child(4)) { flex-grow: 1.8 }
table { width: 100%; border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums }
th, td { padding: 3px 6px; text-align: right; font-weight: 400 }
th:first-child { text-align: left; min-width: 6.5em }
td, thead th { white-space: nowrap }
thead th { position: sticky; top: 0; background: #fff }
tbody tr { border-top: 1px solid ${COLOUR.grid} }
tbody tr:hover, tbody tr:focus-within { background: #fff3d1 }
tbody button { width: 100%; padding: 0 2px; border: 0; background: none; font: inherit; color: inherit; text-align: left }
.charts { display: grid; grid-template-columns: 1fr 1fr; gap: 16px }
.wide { grid-column: 1 / -1 }
.chart, .key-row { overflow-x: auto }
.chart svg { min-width: 440px }
.wide svg, .legend { min-width: 760px }
figcaption { gap: 4px 14px; margin-bottom: 6px }
figcaption i { display: inline-block; width: 18px; margin-right: 6px; vertical-align: middle }
pre { margin: 8px 0; padding: 10px 12px; background: #f4f6f9; border-radius: 5px; white-space: pre-wrap; font-size: 13px }
.settings { display: flex; flex-wrap: wrap; gap: 6px 28px; margin: 8px 0 }
@media (max-width: 860px) { .view, .charts { display: flex; flex-direction: column } .picture, .view .listing { flex: none } .rows { flex: none; min-height: 0; max-height: 260px } }
@media print { body { background: #fff } .tools > :not(h2), #status { display: none } .card { break-inside: avoid } }
`;
