import type { Instance, NodeId, Result, View, ViewTable } from "@tree-admm/core";
import { billTables } from "../shared/bill.js";
import { isLength } from "../shared/units.js";
import { networkAnswer, networkColumns } from "./result/answer.js";
import type { EdgeFlow, NetworkDetails, Route } from "./result/details.js";
import { termName } from "./result/summary.js";
import type { NetworkInstance } from "./schema.js";

const slack = ({ hops, limit }: Route): number =>
  hops === null ? -Number.MAX_VALUE : (limit ?? Number.MAX_VALUE) - hops;

function routeTable(routes: readonly Route[]): ViewTable {
  const paying = routes.some(({ demand }) => demand !== undefined);
  const rows = routes
    .toSorted((a, b) => slack(a) - slack(b) || (b.demand ?? 0) - (a.demand ?? 0))
    .map((route) => ({
      cells: [
        `${route.from} → ${route.to}`,
        route.hops ?? "no route",
        route.limit ?? "none",
        ...(paying ? [route.demand ?? "", route.length ?? ""] : []),
      ],
      lights: { from: route.from, to: route.to },
      broken: slack(route) < 0,
    }));
  return {
    title: "Routes, the tightest first",
    header: ["Commodity", "Hops", "Limit", ...(paying ? ["Demand", "Length"] : [])],
    rows,
  };
}

/** The rows of each cable's edges, from the cheapest type to the dearest. */
function edgeTypes({ cables = [] }: NetworkInstance, flows: readonly EdgeFlow[]): View["edgeTypes"] {
  const names = cables.map(({ name, factor }, i) => ({ name: name ?? `type ${i + 1}`, factor }));
  return names
    .sort((a, b) => a.factor - b.factor)
    .map(({ name }) => ({ name, rows: flows.filter(({ type }) => type === name).map(({ row }) => row) }))
    .filter(({ rows }) => rows.length > 0);
}

/** Where lengths count, the unit of the positions; "" if it is not known. */
function lengthUnit({ units, cables, capacity }: NetworkInstance): string | undefined {
  return isLength(units?.cost) ? units.cost : cables || capacity !== undefined ? "" : undefined;
}

/** Where nodes are optional: the sites by their kinds, and the other nodes as junctions. */
function siteMarks(instance: NetworkInstance, roots: readonly NodeId[], leftOut: readonly NodeId[] = []): View {
  const { terminals, prizes, loads = [], edges } = instance;
  if (!terminals && !prizes) return {};
  const sites = [
    ...(terminals ?? []),
    ...[...(prizes ?? []), ...loads.filter(({ load }) => load > 0)].map(({ node }) => node),
  ];
  const named = new Set([...sites, ...roots].map(String));
  const ends = new Set(edges.flatMap(({ from, to }) => [String(from), String(to)]));
  const forgone = new Set(leftOut.map(String));
  return {
    nodes: { root: roots, marked: [...new Set(sites)].filter((site) => !forgone.has(String(site))), forgone: leftOut },
    legend: { marked: "site", forgone: "site left out" },
    // A drawing of the tree's shape needs all its nodes.
    junctions: instance.positions ? [...ends].filter((node) => !named.has(node)) : [],
  };
}

export function viewNetwork(instance: Instance, result: Result): View {
  const { details, edges } = result;
  const { root, roots = root === undefined ? [] : [root], loads = [] } = instance as NetworkInstance;
  const { routes = [], roots: chosen = roots, flows = [], objectiveByTerm = {} } = details as Partial<NetworkDetails>;
  const ends = [...new Set(routes.flatMap(({ from, to }) => [from, to]))];
  const terms = Object.entries(objectiveByTerm).map(([key, value]) => ({ cells: [termName(key), value] }));
  const isAllBilled =
    details.quantities && Object.keys(objectiveByTerm).every((key) => ["edges", "cables"].includes(key));
  return {
    // Marks that most nodes would carry tell nothing.
    nodes: { root: chosen, marked: 2 * ends.length <= edges.length + 1 ? ends : [] },
    legend: { marked: "commodity end" },
    ...siteMarks(instance as NetworkInstance, chosen, (details as Partial<NetworkDetails>).leftOut),
    notes: loads.map(({ node, load }) => [node, `draws ${load}`]),
    edgeTypes: edgeTypes(instance as NetworkInstance, flows),
    lengthUnit: lengthUnit(instance as NetworkInstance),
    tables: [
      ...billTables({ details }),
      ...(terms.length > 1 && !isAllBilled
        ? [{ title: "Objective by term", header: ["Term", "Cost"], rows: terms }]
        : []),
      routeTable(routes),
    ],
    answer: networkAnswer(instance as NetworkInstance, result),
    edgeColumns: networkColumns(instance as NetworkInstance, result),
  };
}
