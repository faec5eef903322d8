import { InputError, type Instance, type NodeId } from "@tree-admm/core";
import { groundDistance, type Point, type Polyline } from "@tree-admm/geometry";
import { capacityFactor, scaled, type Units } from "@tree-admm/models/parse";
import { completeEdges } from "../../graph/complete.js";
import { type Frame, frameKeys } from "../../graph/coordinates.js";
import { announceDistances } from "../../graph/distance.js";
import { unitsKey } from "../../graph/edge-amounts.js";
import { asksForNetwork } from "../../graph/network-keys.js";
import type { ReadInstanceOptions } from "../../options.js";
import { quoted } from "../../text/messages.js";
import type { EdgeAmounts } from "./line-amounts.js";
import { nameSites, numberTheRest } from "./node-names.js";
import type { Site, SiteList, SiteRole } from "./sites.js";

export interface MapEdge extends EdgeAmounts {
  readonly from: NodeId;
  readonly to: NodeId;
  readonly path?: Polyline;
  readonly feature?: number;
}

export interface MapGraph {
  readonly nodes: readonly { readonly id: NodeId; readonly at: Point; readonly site?: Site }[];
  readonly edges: readonly MapEdge[];
  readonly units: Units;
}

/** Without lines, every two sites may be joined straight. */
export function completeGraph(sites: readonly Site[], frame: Frame, options: ReadInstanceOptions): MapGraph {
  const { cost = "distance", directed = false } = options;
  if (cost !== "distance" && cost !== "unit") {
    throw new InputError(`the costs of a list of coordinates are "distance" or "unit", not ${quoted(cost)}`);
  }
  const ids = numberTheRest(sites.length, nameSites(sites, options));
  const distance = cost === "unit" ? () => 1 : groundDistance(frame.kind);
  const positions = sites.map(({ at: [x, y] }, i) => ({ node: ids[i], x, y }));
  if (cost === "distance") announceDistances(positions, frame, "nodes", options);
  return {
    nodes: sites.map((site, i) => ({ id: ids[i], at: site.at, site })),
    edges: completeEdges(ids, directed, (i, j) => distance(sites[i].at, sites[j].at)),
    units: { cost: cost === "unit" ? undefined : frame.unit },
  };
}

/** The keys that the sites and supplies give an instance. */
function siteKeys({ nodes }: MapGraph, model: string, toLoads: number) {
  const having = (role: SiteRole) =>
    nodes.flatMap(({ id, site }) => (site?.role === role ? { ...site, node: id } : []));
  const [sites, supplies] = [having("site"), having("supply")];
  if (supplies.length > 1 && model === "steiner") {
    throw new InputError("the steiner model has one root; --model network takes several", "--supplies");
  }
  const lists = {
    terminals: sites.filter(({ prize }) => prize === undefined).map(({ node }) => node),
    prizes: sites.flatMap(({ node, prize }) => (prize === undefined ? [] : { node, prize })),
    loads: nodes.flatMap(({ id, site }) => (site?.load === undefined ? [] : { node: id, load: site.load })),
    roots: supplies.length > 1 ? supplies.map(({ node }) => node) : [],
    supplies: supplies
      .filter(({ capacity, cost }) => model === "network" && (capacity ?? cost) !== undefined)
      .map(({ node, capacity, cost }) => ({
        node,
        ...(capacity !== undefined && { capacity: scaled(capacity, toLoads) }),
        ...(cost !== undefined && { cost }),
      })),
  };
  const filled = Object.entries(lists).filter(([, list]) => list.length > 0);
  return { ...(supplies.length === 1 && { root: supplies[0].node }), ...Object.fromEntries(filled) };
}

export function instanceOf(
  graph: MapGraph,
  frame: Frame,
  { load, capacity }: SiteList["columns"],
  options: ReadInstanceOptions,
): Instance {
  const { model = asksForNetwork(options) ? "network" : "hop", directed, warn = () => {} } = options;
  const toLoads = load && capacity ? capacityFactor(capacity.unit, load.unit, warn) : 1;
  return {
    formatVersion: 1,
    model: model === "steiner" && (options.sites || options.supplies) ? model : "hop",
    ...(directed && { directed }),
    nodes: graph.nodes.map(({ id }) => id),
    edges: graph.edges,
    ...siteKeys(graph, model, toLoads),
    positions: graph.nodes.map(({ id, at: [x, y] }) => ({ node: id, x, y })),
    ...frameKeys(frame),
    ...unitsKey({ ...graph.units, load: graph.units.load ?? load?.unit ?? capacity?.unit }),
  };
}
