import type { Instance, Result, View } from "@tree-admm/core";
import type { SensorDetails } from "./evaluator.js";
import type { SensorInstance } from "./schema.js";

/** Sensors that last at most this factor longer than the first to die are singled out. */
const CRITICAL = 1.02;

const rounds = (lifetime: number): number => Number(lifetime.toPrecision(5));

export function viewSensors(instance: Instance, { details }: Result): View {
  const { nodes, sinks } = instance as SensorInstance;
  const sensors = ((details as Partial<SensorDetails>).sensors ?? []).toSorted(
    (a, b) => (a.lifetime ?? Number.MAX_VALUE) - (b.lifetime ?? Number.MAX_VALUE),
  );
  const mortal = sensors.flatMap(({ node, lifetime }) => (lifetime === null ? [] : { node, lifetime }));
  const critical = mortal.filter(({ lifetime }) => lifetime <= CRITICAL * mortal[0].lifetime);
  const rows = sensors.map(({ node, lifetime, load }) => ({
    cells: [String(node), lifetime === null ? "for ever" : rounds(lifetime), load],
    lights: { from: node },
  }));
  return {
    positions: nodes.map(({ id, x, y }) => ({ node: id, x, y })),
    answer: mortal[0] && [{ title: "Lifetime", value: rounds(mortal[0].lifetime), unit: "rounds" }],
    nodes: { root: sinks, critical: critical.map(({ node }) => node) },
    legend: { chosen: "link in use", unused: "in range", root: "sink", critical: "first to die, within 2%" },
    notes: mortal.map(({ node, lifetime }) => [node, `lasts ${rounds(lifetime).toLocaleString("en")} rounds`]),
    tables: [{ title: "Sensors, the first to die first", header: ["Sensor", "Rounds", "Bits sent"], rows }],
  };
}
