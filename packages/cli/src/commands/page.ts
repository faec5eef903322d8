import { readFileSync } from "node:fs";
import { extname } from "node:path";
import { pathToFileURL } from "node:url";
import { UsageError } from "../exit.js";
import { checkOutputs, writeWhole } from "../output/files.js";
import { print } from "../output/terminal.js";

/** The build puts the finished page beside the command's code. */
export function writePage({ out }: { readonly out: string }): void {
  checkOutputs([out]);
  if (!["", ".html", ".htm"].includes(extname(out).toLowerCase()))
    throw new UsageError(`--out ${out}: the name must end in .html`);
  writeWhole(out, readFileSync(new URL("./page.html", import.meta.url)));
  print([`Wrote ${out}; open it in a browser`, `  ${pathToFileURL(out)}`]);
}
