import type { Graph, Instance, NodeId, Progress, Result } from "@tree-admm/core";

export interface NetworkInput {
  readonly instance: Instance;
  /** The model's graph. */
  readonly graph: Graph;
  readonly result: Result;
  /** By default the instance's name. */
  readonly title?: string;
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

/** The parts of the models' instances that a report reads. */
export interface InstanceView {
  readonly name?: string;
  readonly positions?: readonly (Place & { readonly node: NodeId })[];
  readonly geographic?: boolean;
  readonly nodes?: readonly (NodeId | (Place & { readonly id: NodeId }))[];
  readonly root?: NodeId;
  readonly roots?: readonly NodeId[];
  readonly sinks?: readonly NodeId[];
  readonly sources?: readonly NodeId[];
  readonly projection?: { readonly root?: NodeId; readonly roots?: readonly NodeId[] };
  readonly vMin?: number;
  readonly vMax?: number;
  readonly buses?: readonly {
    readonly id: NodeId;
    readonly name?: string;
    readonly vMin?: number;
    readonly vMax?: number;
  }[];
  readonly branches?: readonly { readonly closed?: boolean }[];
}

interface Switch {
  readonly row: number;
  readonly name?: string;
}

interface FeederState {
  readonly voltages?: readonly (number | null)[];
}

/** The parts of the models' details that a report reads. */
export interface DetailsView extends FeederState {
  readonly roots?: readonly NodeId[];
  readonly routes?: readonly {
    readonly from: NodeId;
    readonly to: NodeId;
    readonly hops: number | null;
    readonly limit: number | null;
  }[];
  readonly before?: FeederState;
  readonly switching?: readonly { readonly close: Switch | null; readonly open: Switch | null }[];
  readonly terminals?: readonly NodeId[];
  readonly leftOut?: readonly NodeId[];
  readonly nodes?: readonly NodeId[];
  readonly sensors?: readonly {
    readonly node: NodeId;
    readonly hops: number;
    readonly load: number;
    readonly lifetime: number | null;
  }[];
}

const KNOWN_MODELS = ["hop", "radial", "sensor", "steiner", "quadratic"];

/** Another model may use the same keys for other things, so only its name and positions are read. */
export function viewsOf({ instance, result }: NetworkInput): { instance: InstanceView; details: DetailsView } {
  const { name, positions, geographic } = instance as InstanceView;
  return {
    instance: KNOWN_MODELS.includes(instance.model) ? (instance as InstanceView) : { name, positions, geographic },
    details: KNOWN_MODELS.includes(result.model) ? result.details : {},
  };
}

export function titleOf({ title, instance, result }: NetworkInput): string {
  return title ?? (typeof instance.name === "string" ? instance.name : `A ${result.model} instance`);
}
