import { extname } from "node:path";
import type { Instance } from "@tree-admm/core";
import { UsageError } from "../exit.js";
import type { Kind } from "../flags/generate.js";
import { flagOf } from "../flags/values.js";
import { inFile } from "../input/blame.js";
import { checkOutputs, writeOrPrint } from "../output/files.js";
import { jsonText } from "../output/json.js";

/** Each generator validates its own options. */
const GENERATORS: Record<Kind, () => Promise<(options: never) => Instance>> = {
  random: async () => (await import("@tree-admm/models/hop")).generateRandomGraph,
  euclidean: async () => (await import("@tree-admm/models/hop")).generateEuclideanGraph,
  feeder: async () => (await import("@tree-admm/models/radial")).generateFeeder,
  sensor: async () => (await import("@tree-admm/models/sensor")).generateSensorField,
};

export async function generate(kind: Kind, { out, ...options }: { readonly out?: string }): Promise<void> {
  if (out !== undefined) {
    checkOutputs([out]);
    if (!["", ".json"].includes(extname(out).toLowerCase()))
      throw new UsageError(`--out ${out}: the name must end in .json`);
  }
  const generator = await GENERATORS[kind]();
  const origins = new Map(Object.keys(options).map((key) => [key, flagOf(key)]));
  writeOrPrint(out, jsonText(await inFile(`generate ${kind}`, () => generator(options as never), origins)));
}
