import type { BackendPlugin, FormatPlugin, ModelPlugin, Plugin, ProjectionPlugin, QpBackend } from "@tree-admm/core";
import { InputError } from "@tree-admm/core";
import type { AgentPlugin } from "@tree-admm/core/consensus";

const MODELS: ReadonlyMap<string, () => Promise<ModelPlugin>> = new Map([
  ["hop", async () => (await import("@tree-admm/models/hop")).hopPlugin],
  ["radial", async () => (await import("@tree-admm/models/radial")).radialPlugin],
  ["steiner", async () => (await import("@tree-admm/models/steiner")).steinerPlugin],
  ["sensor", async () => (await import("@tree-admm/models/sensor")).sensorPlugin],
  ["quadratic", async () => (await import("@tree-admm/models/quadratic")).quadraticPlugin],
]);

function unknownName(kind: string, name: string, known: readonly string[], place: string): InputError {
  return new InputError(`there is no ${kind} ${JSON.stringify(name)}; choose from ${known.join(", ")}`, place);
}

function pick<Entry extends { readonly name: string }>(
  entries: Entry[],
  name: string,
  kind: string,
  flag: string,
): Entry {
  const found = entries.find((entry) => entry.name === name);
  if (found) return found;
  throw unknownName(
    kind,
    name,
    entries.map((entry) => entry.name),
    flag,
  );
}

/** The built-in parts, each loaded when first asked for, and those of the user's plugins. */
export class Registry {
  /** The user's plugins. */
  readonly plugins: readonly Plugin[];

  private constructor(plugins: readonly Plugin[]) {
    this.plugins = plugins;
  }

  /** Only --plugin leads here: nothing in an input file names code to load. */
  static async load(specifiers: readonly string[] = []): Promise<Registry> {
    const builtIn = new Registry([]);
    if (specifiers.length === 0) return builtIn;
    const { loadPlugins } = await import("./load.js");
    return new Registry(await loadPlugins(specifiers, await builtIn.everything()));
  }

  async projections(): Promise<ProjectionPlugin[]> {
    const { projectionPlugins } = await import("@tree-admm/projections");
    return [...projectionPlugins, ...this.plugins.flatMap(({ projections = [] }) => projections)];
  }

  async projection(name: string): Promise<ProjectionPlugin> {
    return pick(await this.projections(), name, "projection", "--onto");
  }

  async backend(name: string): Promise<QpBackend> {
    const plugin = pick(await this.backends(), name, "backend", "--backend");
    try {
      return await plugin.load();
    } catch (error) {
      throw error instanceof InputError ? new InputError(error.problem, `--backend ${name}`) : error;
    }
  }

  /** The user's come first, so that a built-in format with a loose test does not claim their files. */
  async formats(): Promise<FormatPlugin[]> {
    const { formatPlugins } = await import("@tree-admm/formats");
    return [...this.plugins.flatMap(({ formats = [] }) => formats), ...formatPlugins];
  }

  async format(name: string): Promise<FormatPlugin> {
    return pick(await this.formats(), name, "format", "--format");
  }

  async model(name: string, place = "model"): Promise<ModelPlugin> {
    const added = this.addedModels();
    const found = added.find((model) => model.name === name) ?? (await MODELS.get(name)?.());
    if (found) return found;
    throw unknownName("model", name, [...MODELS.keys(), ...added.map((model) => model.name)], place);
  }

  /** How agents solve each model that they can. */
  async agents(): Promise<AgentPlugin[]> {
    const { agentPlugins } = await import("@tree-admm/models/agents");
    return [...agentPlugins, ...this.plugins.flatMap(({ agents = [] }) => agents)];
  }

  async everything() {
    const models = await Promise.all(Array.from(MODELS.values(), (load) => load()));
    return {
      projections: await this.projections(),
      backends: await this.backends(),
      models: [...models, ...this.addedModels()],
      formats: await this.formats(),
      agents: await this.agents(),
    } satisfies Plugin;
  }

  private addedModels(): ModelPlugin[] {
    return this.plugins.flatMap(({ models = [] }) => models);
  }

  private async backends(): Promise<BackendPlugin[]> {
    const { backendPlugins } = await import("@tree-admm/qp-backends");
    return [...backendPlugins, ...this.plugins.flatMap(({ backends = [] }) => backends)];
  }
}
