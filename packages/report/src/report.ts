import { animate } from "./client.js";
import { type ReportInput, titleOf } from "./input.js";
import { placeLabels } from "./labels.js";
import { drawListing } from "./listing.js";
import { Markup, markup } from "./markup.js";
import { outcome } from "./outcome.js";
import { buildScene } from "./scene.js";
import { pageData, picture, reproduction, summaryAndCharts } from "./sections.js";
import { STYLE } from "./style.js";

const POLICY = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

/** One HTML page that needs no other file and no network. */
export function renderReport(input: ReportInput): string {
  const { result } = input;
  const scene = buildScene(input);
  // No "<" may stand in the data, or a name could end the script.
  const data = JSON.stringify(pageData(scene)).replaceAll("<", "\\u003c");
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}"><link rel="icon" href="data:,">
<title>${titleOf(input)} · tree-admm</title><style>${new Markup(STYLE)}</style></head>
<body><main><header><h1>${titleOf(input)}</h1><p class="note">tree-admm, ${result.model} model.</p></header>
${outcome(scene.view, result, false)}
<div class="view">${picture(scene)}${drawListing(scene)}</div>
${summaryAndCharts(scene, input)}
${reproduction(input)}
</main>${new Markup(`<script>(${animate})(${data}, undefined, ${placeLabels})</script>`)}</body></html>
`.text;
}
