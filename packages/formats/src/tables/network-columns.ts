import { namesOfLoads } from "../graph/load-choice.js";
import type { Role } from "../graph/names.js";
import { asksForNetwork } from "../graph/network-keys.js";
import type { ReadInstanceOptions } from "../options.js";
import { listed } from "../text/messages.js";
import type { Table } from "./table.js";

/** Where no model is named, points out the columns that only the `network` model would read. */
export function warnOfNetworkColumns(table: Table, keys: readonly Role[], options: ReadInstanceOptions): void {
  if (asksForNetwork(options) || options.model !== undefined) return;
  const names = keys.flatMap((key) => {
    if (key === "load") return namesOfLoads(table.unusedNames());
    const match = table.candidate(key);
    return match && !match.doubtful ? table.header[match.index] : [];
  });
  for (const name of names) table.use(table.header.indexOf(name));
  if (names.length > 0) options.warn?.(`these columns are not used: ${listed(names)}; --model network would read them`);
}
