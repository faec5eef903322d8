import type { Instance } from "@tree-admm/core";
import { folded } from "../graph/similar-ids.js";
import { plainSpelling } from "../graph/whole-ids.js";
import { isRecord } from "../text/json.js";
import { quoted } from "../text/messages.js";
import { cellId, looksNumeric } from "./sheet.js";
import type { Table } from "./table.js";

/** The instance's ids, in its order. Null for a malformed instance, which its model refuses. */
export function idsOf({ nodes, edges }: Instance): string[] | null {
  if (!Array.isArray(edges) || !edges.every(isRecord)) return null;
  const ids = nodes ?? edges.flatMap(({ from, to }) => [from, to]);
  if (!Array.isArray(ids) || ids.some((id) => typeof id === "object")) return null;
  return [...new Set(ids.map(String))];
}

/** Finds the nodes that another table names: as written, or else by the only id that looks the same. */
export class KnownNodes {
  private readonly exact: ReadonlyMap<string, string>;
  private readonly similar = new Map<string, string | undefined>();

  constructor(ids: readonly string[]) {
    // An id as it is written outranks another that only has the same value.
    const forms = [plainSpelling, (id: string) => id.normalize()];
    this.exact = new Map(forms.flatMap((form) => ids.map((id) => [form(id), id] as const)));
    for (const id of ids) this.similar.set(folded(id), this.similar.has(folded(id)) ? undefined : id);
  }

  static of(instance?: Instance): KnownNodes | undefined {
    const ids = instance && idsOf(instance);
    return ids ? new KnownNodes(ids) : undefined;
  }

  find(id: string): string | undefined {
    return this.exact.get(id) ?? this.exact.get(plainSpelling(id)) ?? this.similar.get(folded(id));
  }

  readonly has = (id: string): boolean => this.find(id) !== undefined;

  /**
   * The unused column that names most of these nodes, or −1. One of the `named` columns, in their order, needs one
   * such cell. Another needs them in half of its rows and, since amounts look like numbered nodes, in words.
   */
  columnIn(table: Table, named: readonly number[] = []): number {
    const others = [...table.header.keys()].filter((column) => table.isUnused(column) && !named.includes(column));
    let [best, most] = [-1, 0];
    for (const column of [...named, ...others]) {
      const isNamed = named.includes(column);
      let count = 0;
      for (let row = 0; row < table.length; row++) {
        const cell = table.cell(row, column);
        if ((isNamed || column === 0 || !looksNumeric(cell)) && this.has(cellId(cell))) count++;
      }
      if (count > most && (isNamed || 2 * count >= table.length)) [best, most] = [column, count];
    }
    return best;
  }
}

/** Reads cells that name the known nodes, and refuses an unknown one together with its line. */
export function nodeReader(table: Table, known?: KnownNodes): (row: number, column: number) => string {
  return (row, column) => {
    const id = table.id(row, column);
    return known ? (known.find(id) ?? table.fail(row, `unknown node ${quoted(id)}`)) : id;
  };
}
