import { type ModelPlugin, type Result, type Warn, warnOfUnknownOptions } from "@tree-admm/core";

/** The parts of a zod schema that name the keys of a list's entries. */
interface ListSchemas {
  readonly shape?: Readonly<Record<string, { readonly def: { readonly element?: { readonly shape?: object } } }>>;
}

function edgesOf({ edgeKey = "edges" }: ModelPlugin, instance: object): readonly unknown[] | undefined {
  const edges = Reflect.get(instance, edgeKey);
  return Array.isArray(edges) ? edges : undefined;
}

const isScalar = (value: unknown): boolean => value === null || ["string", "number", "boolean"].includes(typeof value);

/** An edge's `fields` with those of its own keys, as far as they can be copied to another thread. */
function ownFieldsOf(edge: { fields?: unknown }, known: readonly string[]): Record<string, unknown> {
  const own = Object.entries(edge).filter(([key]) => !known.includes(key));
  const listed = typeof edge.fields === "object" ? Object.entries(edge.fields ?? {}) : [];
  return Object.fromEntries([...listed, ...own].filter(([, value]) => [value].flat().every(isScalar)));
}

/**
 * The instance with just those fields of each edge that its model knows. A field that looks misspelt gets a warning.
 * Where plugins' terms may read them, the others move to the edge's `fields`.
 */
export function withoutOwnFields<Given extends object>(plugin: ModelPlugin, instance: Given, warn?: Warn): Given {
  const { name, edgeKey = "edges", schema = {} } = plugin;
  const known = Object.keys((schema as ListSchemas).shape?.[edgeKey]?.def.element?.shape ?? {});
  const edges = edgesOf(plugin, instance);
  if (!edges || known.length === 0) return instance;
  const seen = new Set(known);
  const isNetwork = name === "network";
  const plain = edges.map((edge) => {
    if (typeof edge !== "object" || edge === null || Array.isArray(edge)) return edge;
    for (const key in edge) {
      if (seen.has(key)) continue;
      seen.add(key);
      const absent = known.filter((field) => !(field in edge) && field !== "fields");
      warnOfUnknownOptions(`an edge of the ${name} model`, { [key]: true }, absent, { open: true, warn });
    }
    const fields: Record<string, unknown> = {};
    for (const key of known) if (key in edge && !(isNetwork && key === "fields")) fields[key] = Reflect.get(edge, key);
    if (isNetwork && "terms" in instance) fields.fields = ownFieldsOf(edge, known);
    return fields;
  });
  return { ...instance, [edgeKey]: plain };
}

/** Adds `tree`, the instance's own objects of the chosen edges. It is not enumerable, so the result stays plain JSON. */
export function withOwnEdges(plugin: ModelPlugin, instance: object, result: Result): Result {
  const edges = edgesOf(plugin, instance);
  const value = edges ? result.edges.map(({ row }) => edges[row - 1]) : result.edges;
  return Object.defineProperty(result, "tree", { value, writable: true, configurable: true });
}
