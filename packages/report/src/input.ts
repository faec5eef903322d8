import type { Graph, Instance, Progress, Result, View } from "@tree-admm/core";
import type { Polygon, Polyline } from "@tree-admm/geometry";
import { builtInModels } from "@tree-admm/models/catalog";

export interface NetworkInput {
  readonly instance: Instance;
  /** The model's graph. */
  readonly graph: Graph;
  readonly result: Result;
  /** By default the instance's name. */
  readonly title?: string;
  /** From the `view` of the model's plugin. A built-in model's is found by its name. */
  readonly view?: View;
  /** Outlines to draw under the network, such as those of buildings, in the nodes' coordinates. */
  readonly outlines?: readonly Polygon[];
}

export interface ReportInput extends NetworkInput {
  readonly trace?: readonly Progress[];
  /** The words of the command that reproduces the run. */
  readonly command?: readonly string[];
  readonly settings?: Readonly<Record<string, unknown>>;
  /** The model's own lines, from its plugin's `summarize`. */
  readonly summary?: readonly string[];
}

export interface Place {
  readonly x: number;
  readonly y: number;
}

/** The keys of an instance that say how it lies on a map. */
export interface MapKeys {
  readonly edges?: readonly { readonly path?: Polyline }[];
  readonly crs?: string;
  readonly border?: readonly Polygon[];
  readonly obstacles?: readonly Polygon[];
}

/** A plugin's model may give these keys another meaning, so they count only in a built-in one. */
export const mapKeysOf = ({ instance }: NetworkInput): MapKeys =>
  builtInModels.some(({ name }) => name === instance.model) ? (instance as MapKeys) : {};

export function viewOf({ instance, result, view }: NetworkInput): View {
  const { positions, geographic } = instance as View;
  const declared = builtInModels.find(({ name }) => name === result.model && name === instance.model);
  return { positions, geographic, ...(view ?? declared?.view?.(instance, result)) };
}

export function titleOf({ title, instance, result }: NetworkInput): string {
  return title ?? (typeof instance.name === "string" ? instance.name : `A ${result.model} instance`);
}
