// The sheets of a workbook that say where the nodes of another sheet are, and what they draw.
import { InputError, type Instance } from "@tree-admm/core";
import { conversionFactor, scaled, type Units } from "@tree-admm/models/parse";
import { type Frame, frameKeys } from "../graph/coordinates.js";
import { namesPricePerLength } from "../graph/cost-choice.js";
import type { Position } from "../graph/distance.js";
import { unitsKey } from "../graph/edge-amounts.js";
import { readLoads } from "../graph/load-choice.js";
import { candidateNames, indexOfName } from "../graph/names.js";
import { asksForNetwork } from "../graph/network-keys.js";
import type { ReadInstanceOptions } from "../options.js";
import { listed, quoted } from "../text/messages.js";
import { headerByShape } from "./find-header.js";
import { idsOf, KnownNodes } from "./known-nodes.js";
import { warnOfNetworkColumns } from "./network-columns.js";
import type { NamedSheet } from "./open.js";
import { sinkRows } from "./point-list.js";
import { coordinateColumns } from "./positions.js";
import { cellId, findRow, isEdgeHeader, isPointHeader } from "./sheet.js";
import { Table } from "./table.js";
import { tableColumns } from "./table-columns.js";

const CATALOGUE = /cable|pipe|kabel|rohr/i;

interface SiteTable {
  readonly name: string;
  readonly table: Table;
  /** Each row's node; undefined where it names none. */
  readonly ids: readonly (string | undefined)[];
}

/** What the main sheet already says of its nodes. */
interface Given {
  readonly positions?: unknown;
  readonly loads?: unknown;
}

export class Sites {
  readonly positions = new Map<string, Position>();
  frame?: Frame;
  readonly loads = new Map<string, number>();
  loadUnit?: string;
  /** The names of the sheets that gave something. */
  readonly used = new Set<string>();
  private readonly roots = new Set<string>();
  private nodes?: readonly string[];

  constructor(
    private readonly sheets: readonly NamedSheet[],
    private readonly options: ReadInstanceOptions,
  ) {}

  /** Reads the sheets that list these nodes. Only the first call does anything. */
  read(nodes: readonly string[], given: Given = {}): void {
    if (this.nodes) return;
    this.nodes = nodes;
    const known = new KnownNodes(nodes);
    for (const named of this.sheets) {
      const sites = this.open(named, known);
      if (!sites) continue;
      if (!given.positions) this.readPositions(sites);
      if (!given.loads) this.readLoads(sites);
      if (!this.used.has(sites.name) || !asksForNetwork(this.options)) continue;
      for (const row of this.leniently(sites.name, () => sinkRows(sites.table)) ?? [])
        this.roots.add(sites.ids[row] ?? "");
    }
  }

  /** The instance with its sites' positions, loads and roots. */
  addTo(instance: Instance): Instance {
    this.read(idsOf(instance) ?? [], { positions: instance.positions, loads: instance.loads });
    const { nodes = [], positions, loads, options } = this;
    if (this.used.size === 0) return instance;
    const linked = new Set(nodes);
    const strays = [...new Set([...positions.keys(), ...loads.keys()])].filter((id) => !linked.has(id));
    // A load that no edge reaches must not vanish from the plan.
    const unreached = strays.filter((id) => loads.get(id));
    const idle = strays.filter((id) => !loads.get(id));
    if (unreached.length > 0) options.warn?.(`no edge reaches ${listed(unreached)}, whose loads cannot be fed`);
    if (idle.length > 0) options.warn?.(`no edge reaches ${listed(idle)}, so they are left out`);
    const all = [...nodes, ...unreached];
    const unlisted = loads.size > 0 ? nodes.filter((id) => !loads.has(id)) : [];
    if (unlisted.length > 0) options.warn?.(`no sheet gives a load for ${listed(unlisted)}, so they draw nothing`);
    const roots = all.filter((id) => this.roots.has(id));
    const units: Units = instance.units ?? {};
    return {
      ...instance,
      ...(unreached.length > 0 && { nodes: all }),
      ...(roots.length > 0 && { roots }),
      ...(loads.size > 0 && { loads: all.map((node) => ({ node, load: loads.get(node) ?? 0 })) }),
      ...(positions.size > 0 && { positions: all.flatMap((id) => positions.get(id) ?? []) }),
      ...(this.frame && frameKeys(this.frame)),
      ...unitsKey({ ...units, load: units.load ?? this.loadUnit }),
    };
  }

  /** For what a plan can do without: a fault in it is only a warning. */
  private leniently<Value>(name: string, work: () => Value): Value | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.options.warn?.(`a part of the sheet ${quoted(name)} is not read: ${error.message}`);
      return undefined;
    }
  }

  /** The sheet's table, if a column of it names the nodes. */
  private open({ name, sheet }: NamedSheet, known: KnownNodes): SiteTable | undefined {
    const { options } = this;
    if (CATALOGUE.test(name) || findRow(sheet, (row) => isEdgeHeader(row, options)) >= 0) return undefined;
    const located = findRow(sheet, (row) => isPointHeader(row, options));
    const header = located >= 0 ? located : headerByShape(sheet);
    if (header < 0 || sheet.rows[header].some((cell) => namesPricePerLength(String(cell)))) return undefined;
    const idColumn = (table: Table): number => {
      const given = options.nodeId === undefined ? -1 : indexOfName(table.header, options.nodeId);
      const named = candidateNames(table.header, "id", options).map(({ index }) => index);
      return given >= 0 ? given : known.columnIn(table, named);
    };
    // A sheet about something else must not cause warnings.
    const trial = new Table(sheet, header + 1, { ...options, warn: undefined }, undefined, known.has);
    if (idColumn(trial) < 0) {
      if (asksForNetwork(options) && trial.candidate("load")?.doubtful === false) {
        options.warn?.(`the sheet ${quoted(name)} has loads, but none of its columns names the nodes`);
      }
      return undefined;
    }
    const table = new Table(sheet, header + 1, options, undefined, known.has);
    const column = table.use(idColumn(table));
    const ids = Array.from({ length: table.length }, (_, row) => cellId(table.cell(row, column)));
    return { name, table, ids: ids.map((id) => known.find(id) ?? (id || undefined)) };
  }

  private readPositions({ name, table, ids }: SiteTable): void {
    if (!isPointHeader(table.header, this.options)) return;
    this.leniently(name, () => {
      const { frame, columns, at } = coordinateColumns(table, this.options);
      if (this.frame && (frame.kind !== this.frame.kind || frame.unit !== this.frame.unit)) return;
      const positions = ids.flatMap((node, row) =>
        node === undefined || this.positions.has(node) || columns.every((column) => table.cell(row, column) === "")
          ? []
          : { node, ...at(row) },
      );
      if (positions.length === 0) return;
      for (const position of positions) this.positions.set(position.node, position);
      this.frame = frame;
      this.used.add(name);
    });
  }

  /** Sheets add up where they list different nodes, such as homes and shops. One that lists the same again is not read. */
  private readLoads({ name, table, ids }: SiteTable): void {
    const { loads, options } = this;
    warnOfNetworkColumns(table, ["load"], options);
    for (const role of ["x", "y", "longitude", "latitude"] as const) {
      if (table.candidate(role)?.doubtful === false) table.use(table.candidate(role)?.index ?? -1);
    }
    const drawn = readLoads(tableColumns(table), options);
    if (!drawn) return;
    const factor = drawn.unit && this.loadUnit ? conversionFactor(drawn.unit, this.loadUnit) : 1;
    if (factor === undefined || ids.some((id = "", row) => drawn.values[row] && loads.get(id))) {
      options.warn?.(`the loads of the sheet ${quoted(name)} are not read, since an earlier sheet gives others`);
      return;
    }
    if (loads.size > 0 && !drawn.unit !== !this.loadUnit) {
      options.warn?.(`only some sheets name the loads' unit, so all are taken as ${drawn.unit ?? this.loadUnit}`);
    }
    for (const [row, id] of ids.entries()) {
      const load = drawn.values[row] ?? 0;
      if (load > 0 && id === undefined) table.fail(row, "the load belongs to no node");
      if (id === undefined) continue;
      if (load > 0 && loads.get(id)) table.fail(row, `node ${quoted(id)} is listed twice`);
      if (!loads.get(id)) loads.set(id, scaled(load, factor));
    }
    this.loadUnit ??= drawn.unit;
    this.used.add(name);
  }
}
