import { buildResult, EdgeList, nodeId, type Progress, type Result } from "@tree-admm/core";
import type { ReportInput } from "@tree-admm/report";
import { renderParts } from "@tree-admm/report/parts";
import { commandOf } from "../command.js";
import type { Answer, EdgeChoice, Frame, Presenter, Reading, Snapshot, SolveRequest } from "../protocol.js";
import { describeChange, markChanges } from "./changes.js";
import { type Download, downloadsOf } from "./downloads.js";
import { type Opened, Opener } from "./open.js";

/** Evaluates the search's trees anew, draws them, and writes the downloads. */
export class TreePresenter implements Presenter {
  private opened!: Opened;
  private before: Answer | undefined;
  private chosen = new Set<number>();
  private downloads = new Map<string, Download>();

  async open({ setup, before }: SolveRequest): Promise<Reading> {
    const opener = new Opener(setup);
    this.before = before;
    try {
      this.opened = await opener.open();
    } catch (error) {
      opener.messages.push(opener.describe(error));
    }
    return opener.reading;
  }

  showSnapshot(snapshot: Snapshot | undefined, trace?: readonly Progress[]): Frame {
    const result = buildResult(this.opened.model, {
      tree: snapshot?.tree ? EdgeList.of(snapshot.tree) : null,
      bound: snapshot?.progress.bound ?? -Infinity,
      stop: "interrupted",
      iterations: snapshot?.progress.iteration ?? 0,
      seconds: snapshot?.progress.seconds ?? 0,
    });
    return this.showResult(result, trace);
  }

  /** Without a trace, the search is still going on. */
  showResult(result: Result, trace?: readonly Progress[]): Frame {
    const { opened, before } = this;
    const { setup, instance, plugin, model } = opened;
    const { graph } = model;
    const view = plugin.view?.(instance, result) ?? {};
    const title = typeof instance.name === "string" ? instance.name : setup.file.name;
    const summary = trace && (result.objective !== null || result.edges.length > 0) ? plugin.summarize?.(result) : [];
    const report: ReportInput = { instance, graph, result, view, title, trace, summary, command: commandOf(setup) };
    const answer = { result, figures: view.figures };
    this.chosen = new Set(result.edges.map(({ row }) => row));
    if (trace) this.downloads = downloadsOf(opened, report);
    return {
      ...renderParts({ ...report, view: before ? markChanges(view, graph, before.result) : view }, !trace),
      ...answer,
      directed: graph.directed,
      change: before && describeChange(graph, before, answer),
      downloads: [...this.downloads.keys()],
    };
  }

  edge(row: number): EdgeChoice {
    const { graph } = this.opened.model;
    const ends = [graph.tail, graph.head].map((end) => nodeId(graph, end[row - 1]));
    return this.choice(row, ends.join(graph.directed ? " → " : " – "));
  }

  /** Each is called by its far end, so that typing a name finds it in a list. */
  edgesAt(node: number): ReturnType<Presenter["edgesAt"]> {
    const { graph } = this.opened.model;
    const edges: EdgeChoice[] = [];
    graph.tail.forEach((tail, e) => {
      if (tail === node) edges.push(this.choice(e + 1, String(nodeId(graph, graph.head[e]))));
      else if (graph.head[e] === node)
        edges.push(this.choice(e + 1, `${nodeId(graph, tail)}${graph.directed ? ", entering" : ""}`));
    });
    edges.sort((a, b) => Number(this.chosen.has(b.row)) - Number(this.chosen.has(a.row)));
    return { id: String(nodeId(graph, node)), edges };
  }

  private choice(row: number, name: string): EdgeChoice {
    return { row, label: `${name} (row ${row}${this.chosen.has(row) ? ", in the tree" : ""})` };
  }

  download(title: string): ReturnType<Presenter["download"]> {
    const { name, write } = this.downloads.get(title) as Download;
    return { name, content: write() };
  }
}
