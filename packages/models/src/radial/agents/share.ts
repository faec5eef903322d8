import { type Graph, InputError, type Projection } from "@tree-admm/core";
import type { Divisible, Share } from "@tree-admm/core/consensus";
import { multiRootForest } from "@tree-admm/projections";
import * as z from "zod/mini";
import { indexBelow } from "../../shared/index-schema.js";
import { parse } from "../../shared/parse.js";
import { findBanks } from "../feeder/banks.js";
import { outOfReach } from "../feeder/dead-sections.js";
import { compileFeeder, type Feeder } from "../feeder/feeder.js";
import { type RadialInstance, radialInstanceSchema } from "../schema.js";

function dataSchema({ topology: { nodes, tail } }: Share) {
  const edges = z.array(indexBelow(tail.length));
  return z.strictObject({
    /** Known to all: the branches that must stay closed or open, and the buses out of service. */
    forced: edges,
    forbidden: edges,
    outOfService: z.array(indexBelow(nodes.length)),
    /** The instance with only this agent's buses, their loads and the branches at them, which are these `edges`. */
    feeder: radialInstanceSchema,
    edges,
  });
}

export type RadialData = z.infer<ReturnType<typeof dataSchema>>;

type FixedBranches = Pick<RadialData, "forced" | "forbidden">;

export function readRadialData(share: Share): RadialData {
  const { data } = parse(z.object({ data: dataSchema(share) }), share);
  if (data.edges.length !== data.feeder.branches.length)
    throw new InputError("must list one edge for each branch", "data.edges");
  return data;
}

/** The radial configurations that respect the fixed branches. */
export function configurations(graph: Graph, roots: readonly number[], fixed: FixedBranches): Projection {
  return multiRootForest(graph, { roots, forced: fixed.forced, forbidden: fixed.forbidden });
}

export function refuseExtras({ vSet, isRoot, maxSwitching, restoring, isolation, fewestOperations }: Feeder): void {
  if (maxSwitching < Infinity) throw new InputError("agents cannot keep to it; solve this centrally", "maxSwitching");
  if (restoring)
    throw new InputError("agents cannot restore a feeder; solve this centrally", isolation ? "faults" : "outages");
  if (fewestOperations)
    throw new InputError("agents cannot count operations; solve this centrally", "fewestOperations");
  const held = vSet.findIndex((voltage, v) => voltage > 0 && !isRoot[v]);
  if (held >= 0) throw new InputError("agents cannot take a PV bus; solve this centrally", `buses[${held}].vSet`);
}

/** Agents feed every bus in service by one branch, so they would call these feeders infeasible. */
function requireSpanningTree(feeder: Feeder): void {
  const { present, switchable, dead } = feeder;
  const lost = outOfReach(feeder).findIndex((out, v) => out + dead[v] === 2);
  if (lost >= 0)
    throw new InputError("agents cannot leave a bus in service dead; solve this centrally", `buses[${lost}]`);
  const parallel = findBanks({
    ...feeder,
    present: present.map((closed, e) => closed & ~switchable[e]),
  }).redundant.indexOf(1);
  if (parallel >= 0)
    throw new InputError(
      "agents cannot keep parallel branches or a mesh closed; solve this centrally",
      `branches[${parallel}]`,
    );
}

export function prepareRadial(data: unknown): Divisible {
  const feeder = compileFeeder(data);
  refuseExtras(feeder);
  requireSpanningTree(feeder);
  const { graph, isRoot, present, switchable } = feeder;
  const {
    buses,
    branches,
    scenarios,
    positions: _positions,
    geographic: _geographic,
    locked,
    switchLevels,
    ...general
  } = feeder.instance;
  const joined = [...isRoot.keys()].filter((v) => isRoot[v]);
  const fixedAt = (state: number): number[] =>
    [...present.keys()].filter((e) => !switchable[e] && present[e] === state);
  const common = {
    forced: fixedAt(1),
    forbidden: fixedAt(0),
    outOfService: joined.filter((v) => buses[v].inService === false),
  };
  configurations(graph, joined, common);
  return {
    graph,
    joined,
    divide: (owner, agents) =>
      Array.from({ length: agents }, (_, agent): RadialData => {
        const own = buses.filter((_bus, v) => owner[v] === agent);
        const ids = new Set(own.map(({ id }) => String(id)));
        const edges = [...branches.keys()].filter(
          (e) => owner[graph.tail[e]] === agent || owner[graph.head[e]] === agent,
        );
        const cases = scenarios?.map((all) => ({
          ...all,
          loads: all.loads?.filter(({ bus }) => ids.has(String(bus))) ?? [],
        }));
        const part = {
          ...general,
          buses: own,
          branches: edges.map((e) =>
            (locked || switchLevels) && !switchable[e] ? { ...branches[e], switchable: false } : branches[e],
          ),
          ...(cases && { scenarios: cases }),
        };
        return { ...common, feeder: part, edges };
      }),
  };
}

/** The instance as far as these parts tell it. Other buses have no load, and other branches stand in with no impedance. */
export function mergeParts({ topology: { nodes, tail, head } }: Share, parts: readonly RadialData[]): RadialInstance {
  const [{ feeder: general, outOfService }] = parts;
  const buses = new Map(parts.flatMap(({ feeder }) => feeder.buses.map((bus) => [String(bus.id), bus])));
  const branches = new Map(parts.flatMap(({ feeder, edges }) => edges.map((e, i) => [e, feeder.branches[i]])));
  const scenarios = general.scenarios?.map((scenario, s) => ({
    ...scenario,
    loads: parts.flatMap(({ feeder }) => feeder.scenarios?.[s]?.loads ?? []),
  }));
  const standIn = { r: 0, x: 0, iMax: 1, closed: false };
  return {
    ...general,
    buses: nodes.map((id, v) => buses.get(String(id)) ?? { id, inService: !outOfService.includes(v) }),
    branches: tail.map((from, e) => branches.get(e) ?? { from: nodes[from], to: nodes[head[e]], ...standIn }),
    ...(scenarios && { scenarios }),
  };
}
