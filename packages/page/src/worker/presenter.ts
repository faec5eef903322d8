import {
  buildResult,
  check,
  createGraph,
  EdgeList,
  emptyResult,
  type GraphInput,
  InputError,
  type Instance,
  type Progress,
  type Result,
} from "@tree-admm/core";
import type { ReportInput } from "@tree-admm/report";
import { renderParts } from "@tree-admm/report/parts";
import type { JobName } from "../problem/jobs.js";
import { commandOf, type Setup, stemOf, type UserFile } from "../problem/setup.js";
import type { Answer, Choice, Frame, Notice, Presenter, Reading, SearchTask, Snapshot } from "../protocol.js";
import { pluginOf } from "./build-model.js";
import { describeChange, markChanges } from "./changes.js";
import { type Download, downloadsOf } from "./downloads.js";
import { changeJob, receive } from "./intake.js";
import { Names } from "./names.js";
import { type Opened, Opener } from "./opener.js";
import { writePlan } from "./plan-file.js";
import { type MainReading, Shelf } from "./shelf.js";

function edgesOf(instance: Instance): readonly Readonly<Record<string, unknown>>[] {
  const edges = instance[pluginOf(instance)?.edgeKey ?? "edges"];
  return Array.isArray(edges) ? edges : [];
}

/** The graph of an instance that its model has not validated. */
function plainGraph(instance: Instance): ReportInput["graph"] {
  const listed = instance.buses ?? instance.nodes;
  const nodes = Array.isArray(listed) ? listed.map((node) => node?.id ?? node) : undefined;
  return createGraph({
    nodes,
    edges: edgesOf(instance),
    directed: instance.directed === true,
  } as unknown as GraphInput);
}

/** The network of a file, without a tree. Undefined if the file's own faults prevent that. */
function networkOf({ instance, features }: MainReading, graph?: ReportInput["graph"]): ReportInput | undefined {
  const result = emptyResult(instance.model, { stop: "interrupted", seconds: 0 });
  const outlines = [...(features?.nodes.values() ?? [])].flatMap(({ polygons }) => polygons);
  try {
    return {
      instance,
      graph: graph ?? plainGraph(instance),
      result,
      outlines,
      view: pluginOf(instance)?.view?.(instance, result),
    };
  } catch {
    return undefined;
  }
}

/** Reads the files, evaluates the search's trees anew, draws them, and writes the downloads. */
export class TreePresenter implements Presenter {
  private readonly shelf = new Shelf();
  private opened: Opened | undefined;
  private network: ReportInput | undefined;
  private names: Names | undefined;
  private before: Answer | undefined;
  private result: Result | undefined;
  private downloads = new Map<string, Download>();

  receive(files: readonly UserFile[], present?: Setup, job?: JobName): ReturnType<Presenter["receive"]> {
    return receive(this.shelf, files, present, job);
  }

  changeJob(setup: Setup, job: JobName): Promise<Setup> {
    return changeJob(this.shelf, setup, job);
  }

  async open(setup: Setup, before: Answer | undefined, search?: (task: SearchTask) => void): Promise<Reading> {
    const opener = new Opener(this.shelf, setup);
    const reading = await opener.open((task) => search?.({ ...task, start: before?.result.edges ?? [] }));
    const { opened, read } = opener;
    const network = read && networkOf(opened ?? read, opened?.model.graph);
    const edges = network ? edgesOf(network.instance) : [];
    this.names = network && new Names(network.graph, network.view ?? {}, (edge) => edges[edge]?.name);
    [this.opened, this.network, this.before, this.result] = [opened, network, before, undefined];
    this.downloads.clear();
    return { ...reading, named: this.names?.named(setup.texts) };
  }

  showNetwork(): Frame | undefined {
    const { network } = this;
    try {
      return (
        network && {
          ...renderParts(network, true),
          outcome: "",
          result: network.result,
          directed: false,
          downloads: [],
        }
      );
    } catch (error) {
      // The model has reported the same fault of the file.
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  showSnapshot(snapshot: Snapshot | undefined, trace?: readonly Progress[]): Frame {
    const result = buildResult((this.opened as Opened).model, {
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
    const [opened, before] = [this.opened as Opened, this.before];
    const { setup, instance, plugin, model, source } = opened;
    const { graph } = model;
    const view = plugin.view?.(instance, result) ?? {};
    const title = typeof instance.name === "string" ? instance.name : source.name;
    const summary = trace && (result.objective !== null || result.edges.length > 0) ? plugin.summarize?.(result) : [];
    const report = {
      instance,
      graph,
      result,
      view,
      title,
      trace,
      summary,
      outlines: this.network?.outlines,
      command: commandOf(setup),
    };
    this.result = result;
    if (trace) this.downloads = downloadsOf(opened, report);
    const parts = renderParts(
      { ...report, view: before ? markChanges(view, graph, before.result, result) : view },
      !trace,
    );
    return {
      ...parts,
      result,
      directed: graph.directed,
      change: before && describeChange(graph, before, { ...parts, result }, !view.present),
      downloads: [...this.downloads.keys()],
    };
  }

  /** The tree is evaluated anew. Its bound is kept only if it was saved with this problem, and the evaluation agrees. */
  showSaved(saved: Result, isLoose = false): ReturnType<Presenter["showSaved"]> {
    const { model } = this.opened as Opened;
    const messages: Notice[] = [];
    if (!isLoose && saved.objective === null && saved.edges.length === 0)
      return { frame: this.showResult(saved, []), messages };
    try {
      const checked = check(model, saved, { warn: (text) => messages.push({ kind: "warning", text }) });
      const { objective, details, violations } = checked;
      const agrees = !isLoose && messages.length === 0 && saved.objective !== null;
      return { frame: this.showResult(agrees ? { ...saved, objective, details, violations } : checked, []), messages };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { messages: [{ kind: "error", text: `the saved result is for another network: ${error.problem}` }] };
    }
  }

  edge(row: number): Choice | undefined {
    return this.names && row <= this.names.graph.edgeCount ? this.names.edge(row - 1) : undefined;
  }

  /** Each edge is called by its far end, so that typing a name finds it in a list. */
  node(node: number): ReturnType<Presenter["node"]> {
    const { names } = this;
    if (!names || node >= names.graph.nodeCount) return undefined;
    const { tail, head, directed } = names.graph;
    const chosen = new Set(this.result?.edges.map(({ row }) => row));
    const edges: (Choice & { row: number })[] = [];
    tail.forEach((from, e) => {
      if (from !== node && head[e] !== node) return;
      const notes = [directed && from !== node ? ", entering" : "", chosen.has(e + 1) ? " (in the plan)" : ""];
      edges.push({
        text: String(e + 1),
        row: e + 1,
        label: names.node(from === node ? head[e] : from).label + notes.join(""),
      });
    });
    edges.sort((a, b) => Number(chosen.has(b.row)) - Number(chosen.has(a.row)));
    return { ...names.node(node), edges };
  }

  suggest(type: "node" | "edge", typed: string): readonly Choice[] {
    return this.names?.suggest(type, typed) ?? [];
  }

  async download(title: string): ReturnType<Presenter["download"]> {
    const { name, write } = this.downloads.get(title) as Download;
    return { name, content: await write() };
  }

  save(setup: Setup): ReturnType<Presenter["save"]> {
    return { name: `${stemOf(setup)}-plan.zip`, content: writePlan(setup, this.opened?.instance, this.result) };
  }
}
