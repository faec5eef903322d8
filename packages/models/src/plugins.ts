import type { ModelPlugin } from "@tree-admm/core";
import type { ModelName } from "./catalog/built-in.js";
import { hopPlugin, networkPlugin } from "./network/plugin.js";
import type { NetworkDetails } from "./network/result/details.js";
import type { HopInstance, NetworkInstance } from "./network/schema.js";
import { quadraticPlugin } from "./quadratic/plugin.js";
import type { QuadraticInstance } from "./quadratic/schema.js";
import type { RadialDetails, RadialInstance } from "./radial/index.js";
import { radialPlugin } from "./radial/plugin.js";
import type { SensorDetails, SensorInstance } from "./sensor/index.js";
import { sensorPlugin } from "./sensor/plugin.js";
import type { SteinerDetails } from "./steiner/evaluator.js";
import { steinerPlugin } from "./steiner/plugin.js";
import type { SteinerInstance } from "./steiner/schema.js";

/** The catalog's models already loaded, for calls that cannot wait. The type holds it to the catalog's list. */
export const modelPlugins: Readonly<Record<ModelName, ModelPlugin>> = {
  hop: hopPlugin,
  network: networkPlugin,
  radial: radialPlugin,
  steiner: steinerPlugin,
  sensor: sensorPlugin,
  quadratic: quadraticPlugin,
};

/** What `solve` takes and gives for each of them. */
export interface ModelTypes {
  hop: { instance: HopInstance; details: Omit<NetworkDetails, "flows" | "objectiveByTerm"> };
  network: { instance: NetworkInstance; details: NetworkDetails };
  radial: { instance: RadialInstance; details: RadialDetails };
  steiner: { instance: SteinerInstance; details: SteinerDetails };
  sensor: { instance: SensorInstance; details: SensorDetails };
  quadratic: { instance: QuadraticInstance; details: { readonly variables: Readonly<Record<string, number>> } };
}
