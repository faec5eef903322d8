import type { NodeId } from "../graph/node-index.js";

/** The legend's entries for edges. `closed` and `opened` differ from the `present` state; the last three are grades. */
export type EdgeKind = "unused" | "chosen" | "opened" | "closed" | "sound" | "weak" | "failing";
/** The legend's entries for nodes, from the least to the most prominent. */
export type NodeKind = "outside" | "plain" | "forgone" | "marked" | "critical" | "root";

/** A report writes numbers in its own style. */
export type ViewCell = string | number;

export interface ViewRow {
  readonly cells: readonly ViewCell[];
  /** What the row lights up: an edge by its row, the route between two nodes, or a node's route to its root. */
  readonly lights?: { readonly row: number } | { readonly from: NodeId; readonly to?: NodeId };
  readonly broken?: boolean;
}

export interface ViewTable {
  readonly title: string;
  readonly header: readonly string[];
  readonly rows: readonly ViewRow[];
}

export interface ViewSeries {
  readonly name: string;
  readonly role: "result" | "before" | "limit";
  /** Where the values stand; by default at the chart's labels. */
  readonly x?: readonly number[];
  /** Null leaves a gap. */
  readonly values: readonly (number | null | undefined)[];
}

export interface ViewChart {
  readonly title: string;
  readonly xTitle: string;
  readonly labels?: readonly string[];
  readonly series: readonly ViewSeries[];
}

export interface ViewFigure {
  readonly title: string;
  readonly value: number;
  /** What follows the number, such as "kW" or "of 12 sites". */
  readonly unit?: string;
}

/** What a report draws of a result besides the graph and the tree. It is plain data, and all text stays text. */
export interface View {
  /** By default the instance's keys of these names. */
  readonly positions?: readonly { readonly node: NodeId; readonly x: number; readonly y: number }[];
  readonly geographic?: boolean;
  /** The unit of x and y, for a scale; "" if it has no name. By default that of the instance's `crs`. */
  readonly lengthUnit?: string;
  /** Nodes that are only places where edges meet. They get no dot and no name. */
  readonly junctions?: readonly NodeId[];
  /** The rows of the chosen edges by their type, such as a cable's, from the smallest type to the largest. */
  readonly edgeTypes?: readonly { readonly name: string; readonly rows: readonly number[] }[];
  /** The nodes of each kind. The tree is drawn from those of the kind `root`. */
  readonly nodes?: { readonly [Kind in NodeKind]?: readonly NodeId[] };
  /** The rows of edges that are drawn as another kind than the result gives them. */
  readonly edges?: { readonly [Kind in EdgeKind]?: readonly number[] };
  /** Whether each edge is in use before the change. */
  readonly present?: readonly boolean[];
  /** The answer in the user's terms, the chief figure first. It leads a report, in place of the objective. */
  readonly answer?: readonly ViewFigure[];
  /** What nodes are called beside their ids. They are labelled with both, and found by either. */
  readonly names?: readonly (readonly [node: NodeId, name: string])[];
  /** Key figures by their titles, after the answer or the objective. */
  readonly figures?: Readonly<Record<string, number | undefined>>;
  /** What the legend calls each kind. */
  readonly legend?: { readonly [Kind in EdgeKind | NodeKind]?: string };
  /** A few words on a node, shown when it is pointed at. */
  readonly notes?: readonly (readonly [node: NodeId, text: string])[];
  /** Those with rows stand beside the picture, in place of the list of chosen edges unless that has `edgeColumns`. */
  readonly tables?: readonly ViewTable[];
  /** Further columns of the list of chosen edges, each with its values in the order of the result's `edges`. */
  readonly edgeColumns?: readonly { readonly title: string; readonly values: readonly ViewCell[] }[];
  readonly charts?: readonly ViewChart[];
}
