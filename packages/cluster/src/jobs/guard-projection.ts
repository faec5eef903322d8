import { InputError, type Projection, type ProjectionPlugin } from "@tree-admm/core";
import { checkMembers } from "./plugin-shape.js";

/** The same projection, with every answer held to its contract. */
export function guardProjection(plugin: ProjectionPlugin, place: string): ProjectionPlugin {
  const { name, description, exact } = plugin;
  const broken = (problem: string): InputError => new InputError(`the projection ${name} ${problem}`, place);

  const guard = (own: Projection): Projection => ({
    size: own.size,
    exact: own.exact,
    contains: (point) => own.contains(point),
    excess: own.excess?.bind(own),
    nodeCost: own.nodeCost?.bind(own),
    project(weights, out) {
      const found: unknown = own.project(weights, out);
      if (typeof found !== "boolean") throw broken("must return true or false from project");
      if (!found && own.exact) throw broken("is declared exact, but found no member of its set");
      if (out.some((entry) => entry > 1)) throw broken("wrote an entry that is neither 0 nor 1");
      if (found && !own.contains(out)) throw broken("returned a point that is not in its set");
      return found;
    },
  });

  return {
    name,
    description,
    exact,
    prepare(graph, options, context) {
      const own = plugin.prepare(graph, options, context);
      const shape = { size: "number", exact: "boolean", project: "function", contains: "function" } as const;
      checkMembers(own, shape, `${name}.prepare()`, place);
      if (own.size !== graph.edgeCount) throw broken(`has size ${own.size} on a graph of ${graph.edgeCount} edges`);
      return guard(own);
    },
  };
}
