import type { Database, SqlJsStatic } from "sql.js";

let loading: Promise<SqlJsStatic> | undefined;

/** Works on a database in memory, a new one without `bytes`, and frees it afterwards. */
export async function withDatabase<Value>(
  bytes: Uint8Array | undefined,
  work: (database: Database) => Value | Promise<Value>,
): Promise<Value> {
  loading ??= import("sql.js").then((module) => module.default());
  const database = new (await loading).Database(bytes);
  try {
    return await work(database);
  } finally {
    database.close();
  }
}

/** A table's or a column's name as SQL, whatever it holds. */
export const identifier = (name: string): string => `"${name.replaceAll('"', '""')}"`;
