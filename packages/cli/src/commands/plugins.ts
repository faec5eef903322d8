import type { PluginFlags } from "../flags/instance.js";
import { jsonText } from "../output/json.js";
import { print, printDocument } from "../output/terminal.js";
import { formatsOf, loadRegistry } from "../plugins.js";

interface PluginListing {
  readonly name: string;
  readonly description: string;
  readonly exact?: boolean;
}

const HEADINGS: Readonly<Record<string, string>> = {
  projections: "Projections (project --onto NAME)",
  terms: "Terms of the network model (--term NAME)",
  backends: "Backends (--backend NAME)",
  models: "Models (--model NAME)",
  formats: "Formats (--format NAME)",
  agents: "Models that agents can solve (--distributed)",
};

export async function listPlugins(flags: PluginFlags & { readonly json?: boolean }): Promise<void> {
  const registry = await loadRegistry(flags.plugin);
  const { agents, ...parts } = await registry.everything();
  const terms = registry.added("terms");
  const kinds = Object.entries<readonly PluginListing[]>({
    ...parts,
    formats: formatsOf(registry),
    agents,
    ...(terms.length > 0 && { terms }),
  }).map(
    ([kind, entries]) => [kind, entries.map(({ name, description, exact }) => ({ name, description, exact }))] as const,
  );
  if (flags.json) return printDocument(jsonText(Object.fromEntries(kinds)));
  const sections = kinds.map(([kind, entries]) => {
    const width = Math.max(...entries.map(({ name }) => name.length));
    const lines = entries.map(({ name, description, exact }) => {
      const exactness = exact === undefined ? "" : (exact ? "exact" : "approximate").padEnd(13);
      return `  ${name.padEnd(width)}  ${exactness}${description}`;
    });
    return ["", HEADINGS[kind], ...lines];
  });
  print(sections.flat().slice(1));
}
