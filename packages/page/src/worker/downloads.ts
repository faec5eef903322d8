import type { ViewTable } from "@tree-admm/core";
import {
  encodeLike,
  writeTableCsv,
  writeTreeDot,
  writeTreeGeojson,
  writeTreeGeopackage,
  writeTreeGraphml,
} from "@tree-admm/formats";
import { type ReportInput, renderNetworkSvg, renderReport } from "@tree-admm/report";
import { CATALOGUE_FILE } from "../problem/catalogue.js";
import { fileOf, stemOf, textOf } from "../problem/setup.js";
import type { OutputFile } from "../protocol.js";
import type { Opened } from "./opener.js";

export interface Download {
  readonly name: string;
  write(): OutputFile["content"] | Promise<OutputFile["content"]>;
}

/** The separator and the decimal mark of the user's own CSV files, the main one first. */
function csvStyle({ setup, outlines }: Opened): Parameters<typeof writeTableCsv>[2] {
  const files = [fileOf(setup, "main") ?? [], ...setup.files].flat().filter(({ name }) => name !== CATALOGUE_FILE);
  for (const { name, bytes } of files) {
    const { delimiter } = outlines.get(name) ?? {};
    if (delimiter === undefined || delimiter === " ") continue;
    const head = new TextDecoder().decode(bytes.subarray(0, 65_536)).replaceAll("\0", "");
    const [point, comma] = [/\d\.\d/, /\d,\d/].map((mark) => mark.test(head));
    const shown = delimiter === "," ? "point" : comma ? "comma" : point ? "point" : undefined;
    return { delimiter, decimal: (textOf(setup.texts, "decimal") as typeof shown) ?? shown };
  }
  return {};
}

function edgeTable({ result, view, graph }: ReportInput): ViewTable {
  const columns = view?.edgeColumns ?? [];
  const arcs = graph.directed ? ["directed"] : [];
  return {
    title: "Edges",
    header: ["From", "To", ...columns.map(({ title }) => title), "Row", ...arcs],
    rows: result.edges.map(({ from, to, row }, i) => ({
      cells: [String(from), String(to), ...columns.map(({ values }) => values[i]), row, ...arcs.map(() => "true")],
    })),
  };
}

/** The files that a result can give, by their titles. Only the result and the report can say that a tree is infeasible. */
export function downloadsOf(opened: Opened, report: ReportInput): Map<string, Download> {
  const { setup, source, format, model, instance, features } = opened;
  const { result, view } = report;
  const downloads = new Map<string, Download>();
  const add = (title: string, ending: string, write: Download["write"]) =>
    downloads.set(title, { name: `${stemOf(setup)}-${ending}`, write });
  add("Report (HTML)", "report.html", () => renderReport(report));
  if (result.status === "optimal" || result.status === "feasible") {
    for (const { title, header, rows } of [...(view?.tables ?? []), edgeTable(report)]) {
      const [short] = title.split(",");
      // Without the last digits, which sums and products get wrong.
      const tidy = (cell: unknown): unknown => (typeof cell === "number" ? Number(cell.toPrecision(12)) : cell);
      const records = () => rows.map(({ cells }) => Object.fromEntries(header.map((key, i) => [key, tidy(cells[i])])));
      const write = () => writeTableCsv(header, records(), csvStyle(opened));
      if (rows.length > 0) add(`${short} (CSV)`, `${short.toLowerCase().replaceAll(" ", "-")}.csv`, write);
    }
    if (view?.positions ?? instance.positions) {
      add("Map (GeoPackage)", "plan.gpkg", () => writeTreeGeopackage(result, instance, features));
      add("Map (GeoJSON)", "plan.geojson", () => writeTreeGeojson(result, instance, features));
    }
    const writeBack = format.writeBack?.bind(format);
    if (writeBack && model.present) {
      const extension = /\.\w+$/.exec(source.name)?.[0] ?? "";
      add("Your file, switched", `switched${extension}`, () => encodeLike(source, writeBack(source, result)));
    }
    add("Picture (SVG)", "plan.svg", () => renderNetworkSvg(report));
    add("Graph (GraphML)", "plan.graphml", () => writeTreeGraphml(result, instance));
    add("Graph (DOT)", "plan.dot", () => writeTreeDot(result, instance));
  }
  add("Result (JSON)", "result.json", () => `${JSON.stringify(result, null, 2)}\n`);
  return downloads;
}
