import { createRequire } from "node:module";

const { resolve } = createRequire(new URL("../packages/formats/package.json", import.meta.url));

/** An alias for esbuild: the build of sql.js that holds its WebAssembly, so that a bundle needs no file beside it. */
export const SQLITE_INLINE = { "sql.js": resolve("sql.js/dist/sql-wasm-inline.js") };
