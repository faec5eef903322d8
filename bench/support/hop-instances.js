import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { solve } from "@tree-admm/models";
import { generateRandomGraph } from "@tree-admm/models/hop";

/** The first random graph, from `seed` on, whose minimum tree breaks the hop limit and that has a feasible tree. */
export async function bindingInstance({ seed = 1, ...size }) {
  for (let tried = seed; tried < seed + 1000; tried++) {
    const instance = generateRandomGraph({ ...size, seed: tried });
    const { objective } = await solve(instance, { restarts: 1 });
    const { objective: minimumTree } = await solve({ ...instance, commodities: [] });
    if (objective !== null && objective > minimumTree) return instance;
  }
  throw new Error(`no limit binds on ${JSON.stringify(size)}`);
}

/** Generated instances of the given [nodes, density, commodities, hops], each with a label. */
export async function labelledInstances(sizes) {
  const instances = [];
  for (const [nodes, density, commodities, hops] of sizes) {
    const instance = await bindingInstance({ nodes, density, commodities, hops });
    instances.push({ label: `n = ${nodes}, p = ${density}, ${commodities} pairs, ${hops} hops`, instance });
  }
  return instances;
}

/** The JSON hop instances under a folder whose number of nodes lies in the range. */
export function hopFiles(folder, least, most) {
  const files = folder ? readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".json")) : [];
  return files.sort().flatMap((name) => {
    const text = readFileSync(join(folder, name), "utf8");
    const instance = /"model"\s*:\s*"hop"/.test(text) ? JSON.parse(text) : null;
    const nodes = instance?.nodes?.length;
    return nodes >= least && nodes <= most ? [{ label: basename(name, ".json"), instance }] : [];
  });
}
