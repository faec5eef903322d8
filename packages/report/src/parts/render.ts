import type { ViewFigure } from "@tree-admm/core";
import type { PageData } from "../client.js";
import type { ReportInput } from "../input.js";
import { drawListing } from "../listing.js";
import { markup } from "../markup.js";
import { edgeLine, unusedEdges } from "../network.js";
import { answerOf, outcome } from "../outcome.js";
import { buildScene } from "../scene.js";
import { pageData, picture, summaryAndCharts } from "../sections.js";

/** The strings are HTML in which users' text is escaped. */
export interface ReportParts {
  /** The figures that lead `outcome`. */
  readonly answer: readonly ViewFigure[];
  readonly outcome: string;
  readonly picture: string;
  /** These two are empty while the search goes on. */
  readonly listing: string;
  readonly summaryAndCharts: string;
  /** For `animate`. */
  readonly data: PageData;
  /** The edges in the picture, each with its SVG path. */
  readonly lines: readonly { readonly row: number; readonly path: string; readonly unused: boolean }[];
}

export function renderParts(input: ReportInput, searching: boolean): ReportParts {
  const scene = buildScene(input);
  const all = unusedEdges(scene) !== "never";
  const lines: ReportParts["lines"][number][] = [];
  scene.edgeKinds.forEach((kind, edge) => {
    if (all || kind !== "unused") lines.push({ row: edge + 1, path: edgeLine(scene, edge), unused: kind === "unused" });
  });
  return {
    answer: answerOf(input.result, scene.view),
    outcome: outcome(scene.view, input.result, searching).text,
    picture: picture(scene).text,
    listing: markup`${!searching && drawListing(scene)}`.text,
    summaryAndCharts: markup`${!searching && summaryAndCharts(scene, input)}`.text,
    data: pageData(scene),
    lines,
  };
}
