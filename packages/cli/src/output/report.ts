import { basename } from "node:path";
import { fileLabel } from "../input/blame.js";
import type { Answer } from "./answer.js";

/** The command line, without the credentials that a server's URL may hold. */
function commandLine(): string[] {
  const words = ["tree-admm", ...process.argv.slice(2)];
  return words.map((word, i) => {
    const isServer = words[i - 1] === "--nats" || word.startsWith("--nats=");
    return isServer ? word.replace(/^((?:--nats=)?(?:\w+:\/\/)?).*@/s, "$1") : word;
  });
}

/** A page, or for the extension .svg a picture. */
export async function renderReport(extension: string, answer: Answer, summary: string[]): Promise<string> {
  const { result, loaded, model, plugin, trace, settings } = answer;
  const { instance, file } = loaded;
  const report = await import("@tree-admm/report");
  const title = typeof instance.name === "string" ? instance.name : basename(fileLabel(file));
  const outlines = [...(loaded.features?.nodes.values() ?? [])].flatMap(({ polygons }) => polygons);
  const picture = { instance, graph: model.graph, result, title, outlines, view: plugin?.view?.(instance, result) };
  if (extension === ".svg") return report.renderNetworkSvg(picture);
  return report.renderReport({ ...picture, trace, settings, summary, command: commandLine() });
}
