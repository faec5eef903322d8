import { InputError, type NodeId } from "@tree-admm/core";
import type { HopInstance } from "@tree-admm/models/hop";
import { chooseName, indexOfName, matchNames, unknownName } from "../graph/names.js";
import { isId, Network } from "../graph/network.js";
import type { ReadInstanceOptions } from "../options.js";
import { listed, quoted } from "../text/messages.js";
import { type Feature, keyOf, type Layer, type Point, placeOfFeature } from "./features.js";
import { isCoordinate, valuesOf } from "./points.js";

interface Junction {
  readonly at: Point;
  /** The first feature that reaches it. */
  readonly index: number;
  name?: NodeId;
  degree: number;
  /** Those of the point that lies on it, but for its name. */
  properties?: Record<string, unknown>;
}

const endsOf = ({ path }: Feature): Point[] => [path[0], path[path.length - 1]];
const namesIn = (records: readonly object[]): string[] => [...new Set(records.flatMap(Object.keys))];

/** Names each point's junction after the point. */
function nameByPoints(
  points: readonly Feature[],
  junctionAt: (at: Point) => Junction,
  options: ReadInstanceOptions,
): void {
  const values = points.map(valuesOf);
  const names = namesIn(values);
  const { nodeId } = options;
  const column = nodeId === undefined ? chooseName(names, "id", options) : indexOfName(names, nodeId);
  if (nodeId !== undefined && nodeId !== "row" && column < 0) throw unknownName("property of points", nodeId, names);
  points.forEach(({ path, index }, i) => {
    const junction = junctionAt(path[0]);
    if (junction.index !== index) {
      throw new InputError(`the point lies on that of ${placeOfFeature(junction.index)}`, placeOfFeature(index));
    }
    const { [names[column]]: name, "feature id": _, ...properties } = values[i];
    junction.properties = properties;
    if (isId(name)) junction.name = name;
  });
}

/** Names the junctions after properties such as OSMnx's u and v, where those agree with the geometry throughout. */
function nameByLines(
  lines: readonly Feature[],
  junctionAt: (at: Point) => Junction,
  { columns, warn }: ReadInstanceOptions,
): void {
  const names = namesIn(lines.map(({ properties }) => properties));
  const keys = (["from", "to"] as const).map((role) => columns?.[role] ?? names[matchNames(names, role)[0]?.index]);
  if (!keys.every((key) => lines.every(({ properties }) => isId(properties[key])))) return;
  const nameOf = new Map<Junction, NodeId>();
  const agrees = lines.every((line) =>
    endsOf(line).every((end, side) => {
      const name = line.properties[keys[side]] as NodeId;
      const earlier = nameOf.get(junctionAt(end)) ?? name;
      nameOf.set(junctionAt(end), name);
      return String(earlier) === String(name);
    }),
  );
  if (agrees && new Set([...nameOf.values()].map(String)).size === nameOf.size) {
    for (const [junction, name] of nameOf) junction.name = name;
  } else warn?.(`the properties ${listed(keys)} disagree with where the lines meet, so the nodes are numbered`);
}

function warnOfLooseEnds(
  lines: readonly Feature[],
  junctions: ReadonlyMap<string, Junction>,
  { warn }: ReadInstanceOptions,
): void {
  const lone = [...junctions.values()].filter(({ degree }) => degree === 0).map(({ index }) => placeOfFeature(index));
  if (lone.length > 0) warn?.(`no line ends at the points ${listed(lone)}; snap them to the lines' ends`);
  const passing = lines.find(({ path }) => path.slice(1, -1).some((vertex) => junctions.has(keyOf(vertex))));
  if (passing) warn?.(`${placeOfFeature(passing.index)} passes a node without ending there; split it to join them`);
}

/** Each line is an edge, and ends with the same coordinates are one node. */
export function readLines({ points, lines, crs }: Layer, options: ReadInstanceOptions): HopInstance {
  const junctions = new Map<string, Junction>();
  const reach = (at: Point, index: number): Junction => {
    const junction = junctions.get(keyOf(at)) ?? { at, index, degree: 0 };
    junctions.set(keyOf(at), junction);
    return junction;
  };
  const junctionAt = (at: Point): Junction => reach(at, -1);
  for (const { path, index } of points) reach(path[0], index);
  for (const line of lines) for (const end of endsOf(line)) reach(end, line.index).degree++;
  nameByPoints(points, junctionAt, options);
  if (points.length === 0 && options.nodeId === undefined) nameByLines(lines, junctionAt, options);
  warnOfLooseEnds(lines, junctions, options);

  const columns = { ...options.columns, x: "x", y: "y", id: "" };
  const network = new Network({ ...options, nodeId: undefined, columns }, placeOfFeature);
  network.crs = crs;
  const taken = new Set<string>();
  for (const { name, index } of junctions.values()) {
    if (name === undefined || taken.size < taken.add(String(name)).size) continue;
    const advice = "--node-id picks another property, or `row` to number them";
    throw new InputError(`node ${quoted(name)} is listed twice; ${advice}`, placeOfFeature(index));
  }
  let number = 0;
  for (const junction of junctions.values()) {
    while (junction.name === undefined) if (!taken.has(String(++number))) junction.name = number;
    const node = network.addNode(junction.name, junction.index);
    for (const [name, value] of Object.entries(junction.properties ?? {})) {
      if (!isCoordinate(name)) network.attributes.node.set(node, name, value);
    }
    network.attributes.node.set(node, "x", junction.at.x);
    network.attributes.node.set(node, "y", junction.at.y);
  }
  for (const line of lines) {
    const [from, to] = endsOf(line).map((end) => junctionAt(end).name);
    const edge = network.addEdge(from, to, line.index);
    network.bends[edge] = line.path.slice(1, -1);
    for (const [name, value] of Object.entries(line.properties)) network.attributes.edge.set(edge, name, value);
  }
  return network.build();
}
