import { Random } from "@tree-admm/core";
import { createSource, readInstance } from "@tree-admm/formats";
import { makeTown } from "./support/town.js";
import { figure, printTable } from "./table.js";

const lines = (items, textOf) => items.map(textOf).join("\n");

const WRITERS = {
  json: (_, edges) => JSON.stringify({ model: "hop", edges }),
  csv: (_, edges) => `from,to,cost\n${lines(edges, ({ from, to, cost }) => `${from},${to},${cost}`)}`,
  stp: (nodes, edges) =>
    `SECTION Graph\nNodes ${nodes.length}\n${lines(edges, ({ from, to, cost }) => `E ${from} ${to} ${cost}`)}\nEND`,
  "node-link": (nodes, edges) =>
    JSON.stringify({
      nodes: nodes.map((id) => ({ id })),
      links: edges.map(({ from, to, cost }) => ({ source: from, target: to, weight: cost })),
    }),
  gml: (nodes, edges) => `graph [ ${lines(nodes, (id) => `node [ id ${id} ]`)}
    ${lines(edges, ({ from, to, cost }) => `edge [ source ${from} target ${to} weight ${cost} ]`)} ]`,
  graphml: (nodes, edges) => `<graphml><key id="w" for="edge" attr.name="weight"/><graph>
    ${lines(nodes, (id) => `<node id="${id}"/>`)}
    ${lines(edges, ({ from, to, cost }) => `<edge source="${from}" target="${to}"><data key="w">${cost}</data></edge>`)}
    </graph></graphml>`,
};

async function seconds(work) {
  const began = performance.now();
  await work();
  return (performance.now() - began) / 1000;
}

/** From bytes to an instance, for one large graph in each format, beside `JSON.parse` alone. */
export default async function ({ quick }) {
  const random = new Random(1);
  const edgeCount = quick ? 20_000 : 1_000_000;
  const nodes = Array.from({ length: edgeCount / 20 }, (_, node) => node + 1);
  const end = () => nodes[random.below(nodes.length)];
  const edges = Array.from({ length: edgeCount }, () => ({ from: end(), to: end(), cost: random.below(1e5) / 100 }));
  const json = WRITERS.json(nodes, edges);
  const rows = [["`JSON.parse` alone", figure(json.length / 1e6), figure(await seconds(() => JSON.parse(json)))]];
  for (const [format, write] of Object.entries(WRITERS)) {
    const bytes = Buffer.from(write(nodes, edges));
    const time = await seconds(async () => {
      const { instance } = await readInstance(await createSource("", bytes));
      if (instance.edges.length !== edgeCount) throw new Error(`${format} lost edges`);
    });
    rows.push([format, figure(bytes.length / 1e6), figure(time)]);
  }
  printTable(`Reading ${edgeCount} edges`, ["Format", "MB", "Seconds"], rows);
}

/** From three GeoJSON layers to an instance: joining the streets, and a drop for each building. */
export async function town({ quick }) {
  const rows = [];
  for (const buildings of quick ? [500] : [5000, 20_000, 80_000]) {
    const files = Object.values(makeTown(buildings)).map((layer) => Buffer.from(JSON.stringify(layer)));
    const parsing = await seconds(() => files.map((bytes) => JSON.parse(bytes)));
    let edges = 0;
    const time = await seconds(async () => {
      const [streets, sites, supplies] = await Promise.all(files.map((bytes) => createSource("", bytes)));
      const { instance } = await readInstance(streets, { sites, supplies });
      if (instance.terminals.length !== buildings) throw new Error("buildings were lost");
      edges = instance.edges.length;
    });
    rows.push([buildings, edges, figure(time), figure(parsing)]);
  }
  printTable("Reading a town", ["Buildings", "Edges", "Seconds", "`JSON.parse` alone"], rows);
}
