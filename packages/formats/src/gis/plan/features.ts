import { InputError, type Instance, type NodeId, type Result, type Source } from "@tree-admm/core";
import type { Point, Polyline } from "@tree-admm/geometry";
import { edgeQuantities } from "@tree-admm/models/parse";
import { isRecord } from "../../text/json.js";
import { quoted } from "../../text/messages.js";
import { describeTree, positionsOf } from "../../writers/tree.js";
import { isGeojson, readGeojson } from "../layers/geojson.js";
import { type Feature, has, type Layer } from "../layers/layer.js";

/** The features that an instance was made of, as `readInstance` returns them. A plan gives their properties back. */
export interface MapFeatures {
  readonly main: Layer;
  /** By the node's id. */
  readonly nodes: ReadonlyMap<string, Feature>;
  /** Whether the other nodes are only junctions. */
  readonly hasSites?: boolean;
}

export interface PlanFeature {
  /** One point, or a line. */
  readonly path: Polyline;
  /** The user's, and ours after them. */
  readonly properties: Readonly<Record<string, unknown>>;
  /** The GeoJSON feature that it is, if it is a whole one. */
  readonly original?: Readonly<Record<string, unknown>>;
}

export interface Plan {
  readonly lines: readonly PlanFeature[];
  readonly points: readonly PlanFeature[];
  /** Whether the points are the sites and supplies, and not all nodes of the tree. */
  readonly hasSites: boolean;
  readonly crsMember?: unknown;
}

interface Draft {
  readonly path: Polyline;
  readonly own?: Feature;
  readonly values: Readonly<Record<string, unknown>>;
}

const entriesOf = (list: unknown): Record<string, unknown>[] => (Array.isArray(list) ? list.filter(isRecord) : []);

/** Those of a GeoJSON file, whose points are found by their places. Points that coincide come in their nodes' order. */
function featuresOfSource(source: Source, instance: Instance): MapFeatures | undefined {
  if (!isGeojson(source)) return undefined;
  const main = readGeojson(JSON.parse(source.text));
  const pointsAt = new Map<string, Feature[]>();
  for (const feature of main.features.filter((one) => has(one, "points")).reverse()) {
    const place = String(feature.points[0]);
    pointsAt.get(place)?.push(feature) ?? pointsAt.set(place, [feature]);
  }
  const nodes = [...positionsOf(instance)].flatMap(([id, { x, y }]) => {
    const feature = pointsAt.get(String([x, y]))?.pop();
    return feature ? [[id, feature] as const] : [];
  });
  return { main, nodes: new Map(nodes) };
}

/** Where the user has a column of one of our names, with other values, ours gets the prefix tree_. */
function finished(drafts: readonly Draft[], isWhole: (draft: Draft, own: Feature) => boolean): PlanFeature[] {
  const taken = new Set<string>();
  for (const { own, values } of drafts) {
    for (const [name, value] of Object.entries(own?.properties ?? {})) {
      if (values[name] !== value) taken.add(name.toLowerCase());
    }
  }
  const free = (name: string): string => (taken.has(name) ? free(`tree_${name}`) : name);
  return drafts.map((draft) => {
    const { path, own, values } = draft;
    const ours = Object.entries(values).flatMap(([name, value]) => (value === undefined ? [] : [[free(name), value]]));
    const properties = { ...own?.properties, ...Object.fromEntries(ours) };
    return { path, properties, original: own && isWhole(draft, own) ? own.original : undefined };
  });
}

const isWholeLine = ({ path }: Draft, { lines }: Feature): boolean =>
  String(lines.flat()) === String(path) ||
  (lines.length > 1 && String(lines.flatMap((part, i) => part.slice(Math.min(i, 1)))) === String(path));

/** The nodes that the user listed as sites or supplies, if the others are only junctions. */
function sitesOf(instance: Instance, features: MapFeatures | undefined): Set<string> | undefined {
  const { model, terminals, prizes, loads, root, roots } = instance;
  if (!features?.hasSites && (model !== "network" || (terminals ?? prizes) === undefined)) return undefined;
  const listed = [...entriesOf(prizes), ...entriesOf(loads)].map(({ node }) => node);
  return new Set([root ?? [], roots ?? [], terminals ?? [], listed].flat().map(String));
}

/** The built edges along their bends, with what each carries and costs, and the nodes or the sites. */
export function describePlan(result: Result, instance: Instance, origin?: Source | MapFeatures): Plan {
  const features = origin && "bytes" in origin ? featuresOfSource(origin, instance) : origin;
  const tree = describeTree(result, instance);
  const positions = positionsOf(instance);
  const locate = (id: NodeId): Point => {
    const position = positions.get(String(id));
    if (position) return [position.x, position.y];
    throw new InputError(`GeoJSON needs coordinates, and node ${quoted(id)} has none`);
  };
  const rows = entriesOf(instance.edges);
  const drawn = features?.main.features.filter((feature) => has(feature, "lines")) ?? [];
  const byNumber = new Map(drawn.map((feature) => [feature.number, feature]));
  // An instance that an earlier release made has one edge for each line, and no numbers of features.
  const goesByRow = rows.every(({ feature }) => feature === undefined);
  const quantitiesOf = edgeQuantities(instance);
  const lines = tree.edges.map((edge): Draft => {
    const { feature, path } = rows[edge.row - 1] ?? {};
    const own = goesByRow ? drawn[edge.row - 1] : byNumber.get(feature as number);
    const given = Array.isArray(path) ? path : goesByRow ? own?.lines.flat() : undefined;
    return { path: given ?? [locate(edge.from), locate(edge.to)], own, values: { ...edge, ...quantitiesOf(edge) } };
  });

  const sites = sitesOf(instance, features);
  const inTree = new Set(tree.nodes.map(({ id }) => id));
  const reached = new Set(result.edges.flatMap(({ from, to }) => [String(from), String(to)]));
  const loads = new Map(entriesOf(instance.loads).map(({ node, load }) => [String(node), load]));
  const roots = new Set([instance.root ?? [], instance.roots ?? []].flat().map(String));
  const shown = sites ?? inTree;
  for (const id of shown) locate(id);
  const points = [...positions.keys()]
    .filter((id) => shown.has(id))
    .map((id): Draft => {
      const about = sites && {
        role: roots.has(id) ? "supply" : "site",
        connected: reached.has(id),
        load: loads.get(id),
      };
      return { path: [locate(id)], own: features?.nodes.get(id), values: { node: id, ...about } };
    });
  const ofMain = new Set(features?.main.features);
  return {
    lines: finished(lines, isWholeLine),
    points: finished(points, (_, own) => ofMain.has(own) && own.points.length === 1),
    hasSites: sites !== undefined,
    crsMember: features?.main.crsMember,
  };
}
