// A report in pieces, for a page that draws a search as it goes.
export { animate, type PageData, type Session } from "../client.js";
export { amount, figure, printable } from "../markup.js";
export { shellCommand } from "../shell.js";
export { STYLE } from "../style.js";
export { type ReportParts, renderParts } from "./render.js";
