import { checkLimit } from "../limits.js";

/** The attributes of all nodes or of all edges, by column. Of those that are not wanted it keeps only the names. */
export class Attributes {
  readonly names: string[] = [];
  private readonly columns = new Map<string, unknown[] | null>();

  constructor(private readonly wants: (name: string) => boolean) {}

  /** Null and empty text count as no value. */
  set(item: number, name: string, value: unknown): void {
    if (value === undefined || value === null || value === "") return;
    const column = this.columnNamed(name);
    if (column) column[item] = value;
  }

  private columnNamed(name: string): unknown[] | null {
    let column = this.columns.get(name);
    if (column !== undefined) return column;
    checkLimit("attributes", this.names.push(name));
    column = this.wants(name) ? [] : null;
    this.columns.set(name, column);
    return column;
  }

  column(index: number): readonly unknown[] {
    return this.columns.get(this.names[index]) ?? [];
  }
}
