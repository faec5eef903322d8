import type { NodeId, Result, View, ViewFigure } from "@tree-admm/core";
import { connectedSites, costFigures, quantityColumns, titled } from "../../shared/plan-view.js";
import type { ResultUnits } from "../../shared/units.js";
import type { NetworkInstance } from "../schema.js";
import type { NetworkDetails } from "./details.js";

const FLOW_COLUMNS = [
  ["type", "Type"],
  ["flow", "Flow"],
  ["capacity", "Capacity"],
  ["traffic", "Traffic"],
] as const;

const loadUnitOf = ({ details }: Result): string | undefined => (details.units as ResultUnits | undefined)?.load;

/** Where nodes are optional the sites count, and otherwise all nodes but the roots. */
function connected({ terminals, prizes, loads = [] }: NetworkInstance, { edges, details }: Result): ViewFigure {
  const { nodes, roots = [] } = details as Partial<NetworkDetails>;
  if (!nodes || !(terminals || prizes)) {
    const count = edges.length + Number(roots.length === 0);
    return { title: "Connected", value: count, unit: count === 1 ? "node" : "nodes" };
  }
  const listed = [...(prizes ?? []), ...loads.filter(({ load }) => load > 0)].map(({ node }): NodeId => node);
  const sites = new Set([...(terminals ?? []), ...listed].map(String));
  for (const root of roots) sites.delete(String(root));
  return connectedSites(sites.size, sites.size - nodes.filter((node) => sites.has(String(node))).length);
}

/** What the plan costs, how long it is, and what it connects. */
export function networkAnswer(instance: NetworkInstance, result: Result): ViewFigure[] {
  if (result.objective === null) return [];
  const { flows = [], roots = [], objectiveByTerm } = result.details as Partial<NetworkDetails>;
  const feeding = new Set(roots.map(String));
  const load = flows.reduce((sum, { from, flow = 0 }) => (feeding.has(String(from)) ? sum + flow : sum), 0);
  return [
    ...costFigures(result, objectiveByTerm?.prizes),
    connected(instance, result),
    ...(instance.loads && load > 0 ? [{ title: "Load served", value: load, unit: loadUnitOf(result) }] : []),
  ];
}

/** Each edge's length and cost, and what it carries. */
export function networkColumns(instance: NetworkInstance, result: Result): NonNullable<View["edgeColumns"]> {
  const { flows } = result.details as Partial<NetworkDetails>;
  const carried = FLOW_COLUMNS.filter(([key]) => flows?.some((edge) => key in edge)).map(([key, title]) => ({
    title: titled(title, key === "flow" || key === "capacity" ? loadUnitOf(result) : undefined),
    values: (flows ?? []).map((edge) => edge[key] ?? ""),
  }));
  const built = flows?.length === result.edges.length ? flows : result.edges;
  return [...quantityColumns(instance, result, built), ...carried];
}
