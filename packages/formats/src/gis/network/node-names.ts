import type { NodeId } from "@tree-admm/core";
import type { Point } from "@tree-admm/geometry";
import type { StreetGraph } from "@tree-admm/geometry/streets";
import { matchNames } from "../../graph/names.js";
import { isId } from "../../graph/network.js";
import type { ReadInstanceOptions } from "../../options.js";
import { listed } from "../../text/messages.js";
import type { Feature } from "../layers/layer.js";
import type { Site } from "./sites.js";

/** Each site's own name, or else "site 7" after its feature. A name that is taken gets "(2)". Plain points may have none. */
export function nameSites(sites: readonly Site[], { warn }: ReadInstanceOptions): (NodeId | undefined)[] {
  const given = new Set(sites.flatMap(({ name }) => (name === undefined ? [] : String(name))));
  const copies = new Map<string, number>();
  const renamed: string[] = [];
  const names = sites.map(({ role, feature, name: own }) => {
    if (own === undefined && role === "point") return undefined;
    const stem = String(own ?? `${role} ${feature.number}`);
    let copy = (copies.get(stem) ?? Number(own === undefined && given.has(stem))) + 1;
    while (copy > 1 && given.has(`${stem} (${copy})`)) copy++;
    copies.set(stem, copy);
    if (copy > 1 && own !== undefined) renamed.push(`${stem} (${copy})`);
    return copy > 1 ? `${stem} (${copy})` : (own ?? stem);
  });
  if (renamed.length > 0) {
    warn?.(`some names are listed twice, so the later ones became ${listed(renamed)}; --node-id picks another column`);
  }
  return names;
}

/** Names the junctions after properties such as OSMnx's u and v, where those agree with the geometry throughout. */
export function nameByLines(
  lines: readonly Feature[],
  { nodes }: StreetGraph,
  { columns, warn }: ReadInstanceOptions,
): (NodeId | undefined)[] {
  const names = [...new Set(lines.flatMap(({ properties }) => Object.keys(properties)))];
  const keys = (["from", "to"] as const).map((role) => columns?.[role] ?? names[matchNames(names, role)[0]?.index]);
  if (!keys.every((key) => lines.every(({ properties }) => isId(properties[key])))) return [];
  const nameAt = new Map<string, NodeId>();
  const agrees = lines.every(({ properties, lines: parts }) =>
    [parts[0][0], parts.at(-1)?.at(-1) as Point].every((end, side) => {
      const name = properties[keys[side]] as NodeId;
      const earlier = nameAt.get(String(end)) ?? name;
      nameAt.set(String(end), name);
      return String(earlier) === String(name);
    }),
  );
  if (agrees && new Set([...nameAt.values()].map(String)).size === nameAt.size) {
    return nodes.map((at) => nameAt.get(String(at)));
  }
  warn?.(`the properties ${listed(keys)} disagree with where the lines meet, so the nodes are numbered`);
  return [];
}

/** Numbers the nodes that have no name from 1, and passes over the numbers that are names. */
export function numberTheRest(count: number, names: readonly (NodeId | undefined)[]): NodeId[] {
  const taken = new Set(names.map(String));
  let number = 0;
  return Array.from({ length: count }, (_, node) => {
    if (names[node] !== undefined) return names[node];
    while (taken.has(String(++number)));
    return number;
  });
}
