import { type FormatPlugin, InputError, type ReadOptions } from "@tree-admm/core";
import type { HopInstance } from "@tree-admm/models/hop";
import { completeEdges, countAsymmetricPairs, numberedNodes } from "../graph/complete.js";
import { checkCompleteGraph } from "../limits.js";
import { quoted } from "../text/messages.js";
import { parseDecimal } from "../text/numbers.js";
import { Scanner } from "../text/scanner.js";
import { geoDegrees, LAYOUTS, METRICS, type NodeCoordinates } from "./tsplib-metrics.js";

const KEYS = /^(?:NAME|TYPE|COMMENT|DIMENSION|EDGE_WEIGHT_TYPE|EDGE_WEIGHT_FORMAT|NODE_COORD_TYPE|DISPLAY_DATA_TYPE)$/;
/** What a CVRP file says of its vehicles, other than their CAPACITY. */
const VEHICLE_KEYS = ["VEHICLES", "DISTANCE", "SERVICE_TIME"];

/** The header's values and the sections read so far. */
class TsplibFile {
  private readonly header = new Map<string, string>();
  private coordinates?: NodeCoordinates[];
  private display?: NodeCoordinates[];
  private matrix?: Float64Array;
  private demands?: NodeCoordinates[];
  private depots?: number[];
  private size = 0;

  constructor(private readonly scanner: Scanner) {}

  /** A header's first word, in capitals. */
  private keyword(key: string): string {
    return (this.header.get(key) ?? "").split(/\s/, 1)[0].toUpperCase();
  }

  private get isCvrp(): boolean {
    return /^A?CVRP$/.test(this.keyword("TYPE"));
  }

  private get isDirected(): boolean {
    return /^(?:ATSP|ACVRP)$/.test(this.keyword("TYPE"));
  }

  readEntries(): void {
    const { scanner } = this;
    while (scanner.more()) {
      const line = scanner.restOfLine();
      const written = line.split(/[\s:]/, 1)[0];
      const key = written.toUpperCase();
      if (key === "EOF") return;
      const value = line.slice(written.length).replace(/^[\s:]+/, "");
      if (key !== "COMMENT" && this.header.has(key)) scanner.fail(`${key} is given twice`);
      this.header.set(key, value);
      if (KEYS.test(key)) this.checkHeader(key, value);
      else if (this.isCvrp && (key === "CAPACITY" || VEHICLE_KEYS.includes(key))) this.checkAmount(key, value);
      else if (key.endsWith("_SECTION") && value === "") this.readSection(key);
      else if (/^[-+.\d]/.test(key)) scanner.fail(`more data than DIMENSION ${this.size} calls for`);
      else scanner.fail(`expected a TSPLIB keyword, not ${quoted(line)}`);
    }
  }

  private checkHeader(key: string, value: string): void {
    const { scanner } = this;
    const keyword = this.keyword(key);
    if (key === "DIMENSION") {
      if (!/^0*[1-9]\d*$/.test(value)) scanner.fail(`DIMENSION must be a whole number above 0, not ${quoted(value)}`);
      this.size = Number(value);
      checkCompleteGraph(this.size, this.isDirected, scanner.place);
    } else if (key === "TYPE" && keyword !== "TSP" && keyword !== "ATSP" && !this.isCvrp) {
      scanner.fail(
        keyword === "TOUR" ? "this is a tour, not a graph" : `TYPE must be TSP, ATSP or CVRP, not ${quoted(value)}`,
      );
    } else if (key === "EDGE_WEIGHT_TYPE" && keyword !== "EXPLICIT" && !METRICS.has(keyword)) {
      scanner.fail(`EDGE_WEIGHT_TYPE must be EXPLICIT, ${[...METRICS.keys()].join(", ")}; not ${quoted(value)}`);
    }
  }

  private checkAmount(key: string, value: string): void {
    if (!(parseDecimal(value) >= 0)) this.scanner.fail(`${key} must be a number, at least 0, not ${quoted(value)}`);
  }

  private readSection(section: string): void {
    if (this.size === 0) this.scanner.fail(`DIMENSION must come before ${quoted(section)}`);
    const solid =
      this.keyword("EDGE_WEIGHT_TYPE").endsWith("3D") || this.keyword("NODE_COORD_TYPE") === "THREED_COORDS";
    if (section === "NODE_COORD_SECTION") this.coordinates = this.readPoints(solid ? 3 : 2);
    else if (section === "DISPLAY_DATA_SECTION") this.display = this.readPoints(2);
    else if (section === "EDGE_WEIGHT_SECTION") this.matrix = this.readMatrix();
    else if (section === "DEMAND_SECTION" && this.isCvrp) this.demands = this.readPoints(1, "a demand", 0);
    else if (section === "DEPOT_SECTION" && this.isCvrp) this.depots = this.readDepots();
    else this.scanner.fail(`${quoted(section)} has no meaning for a tree; remove it`);
  }

  private readPoints(axes: number, what = "a coordinate", least = -Infinity): NodeCoordinates[] {
    const { scanner, size } = this;
    const points = new Array<NodeCoordinates>(size);
    for (let count = 0; count < size; count++) {
      const node = scanner.number(`node ${count + 1} of ${size}`);
      if (!Number.isInteger(node) || node < 1 || node > size) scanner.fail(`nodes are 1 to ${size}, not ${node}`);
      if (points[node - 1]) scanner.fail(`node ${node} is listed twice`);
      points[node - 1] = Array.from({ length: axes }, () => scanner.numberOnLine(what));
      if (points[node - 1][0] < least) scanner.fail(`${what} must be at least ${least}, not ${points[node - 1][0]}`);
      scanner.endLine();
    }
    return points;
  }

  private readDepots(): number[] {
    const { scanner, size } = this;
    const depots: number[] = [];
    for (let node = scanner.number("a depot"); node !== -1; node = scanner.number("a depot, or -1 after the last")) {
      if (!Number.isInteger(node) || node < 1 || node > size) scanner.fail(`nodes are 1 to ${size}, not ${node}`);
      depots.push(node);
    }
    return depots.length > 0 ? depots : scanner.fail("DEPOT_SECTION lists no depot");
  }

  /** A routing problem as a capacitated tree: the depots feed the demands, over edges of one vehicle's capacity. */
  loadKeys({ model, warn }: ReadOptions): object {
    const { demands, depots = [1], header } = this;
    if (!this.isCvrp) return {};
    if (!demands) throw new InputError("DEMAND_SECTION is missing");
    if (!this.depots) warn?.("there is no DEPOT_SECTION, so node 1 is the root");
    const idle = VEHICLE_KEYS.filter((key) => header.has(key));
    if (model === "hop") idle.push("DEMAND_SECTION", "CAPACITY");
    if (idle.length > 0) warn?.(`these have no part in the tree: ${idle.join(", ")}`);
    const roots = depots.length > 1 ? { roots: depots } : { root: depots[0] };
    if (model === "hop") return roots;
    const capacity = header.get("CAPACITY");
    const loads = demands.map(([load], i) => ({ node: i + 1, load }));
    return { model: "network", ...roots, loads, ...(capacity !== undefined && { capacity: parseDecimal(capacity) }) };
  }

  private readMatrix(): Float64Array {
    const { scanner, size } = this;
    const format = this.keyword("EDGE_WEIGHT_FORMAT");
    const layout =
      LAYOUTS.get(format) ??
      scanner.fail(`EDGE_WEIGHT_FORMAT must first name one of ${[...LAYOUTS.keys()].join(", ")}`);
    if (size * (size - 1) > scanner.remaining) scanner.fail(`the file is too short for DIMENSION ${size}`);
    const matrix = new Float64Array(size * size);
    for (let row = 0; row < size; row++) {
      const [first, end] = layout(row, size);
      const what = `an entry of row ${row + 1} of ${size}`;
      for (let column = first; column < end; column++) {
        matrix[row * size + column] = scanner.number(what);
        if (format !== "FULL_MATRIX") matrix[column * size + row] = matrix[row * size + column];
      }
    }
    return matrix;
  }

  private costs(directed: boolean): (i: number, j: number) => number {
    const { matrix, coordinates, size } = this;
    const metric = METRICS.get(this.keyword("EDGE_WEIGHT_TYPE"));
    if (metric) {
      if (!coordinates) throw new InputError("NODE_COORD_SECTION is missing");
      if (matrix) throw new InputError("EDGE_WEIGHT_SECTION needs EDGE_WEIGHT_TYPE EXPLICIT");
      return (i, j) => metric(coordinates[i], coordinates[j]);
    }
    if (!matrix) {
      throw new InputError(
        `${this.header.has("EDGE_WEIGHT_TYPE") ? "EDGE_WEIGHT_SECTION" : "EDGE_WEIGHT_TYPE"} is missing`,
      );
    }
    if (!directed && countAsymmetricPairs(matrix, size) > 0) {
      throw new InputError("the matrix is asymmetric, which needs TYPE: ATSP");
    }
    return (i, j) => matrix[i * size + j];
  }

  instance(): HopInstance {
    const name = this.header.get("NAME");
    const directed = this.isDirected;
    const nodes = numberedNodes(this.size);
    const geographic = this.keyword("EDGE_WEIGHT_TYPE") === "GEO" && !this.display;
    const positions = (this.display ?? this.coordinates)?.map(([x, y], i) =>
      geographic ? { node: i + 1, x: geoDegrees(y), y: geoDegrees(x) } : { node: i + 1, x, y },
    );
    return {
      formatVersion: 1,
      model: "hop",
      ...(name && { name }),
      ...(directed && { directed }),
      nodes,
      edges: completeEdges(nodes, directed, this.costs(directed)),
      ...(positions && { positions }),
      ...(geographic && { geographic }),
    };
  }
}

export const tsplibFormat: FormatPlugin = {
  name: "tsplib",
  description: "TSPLIB .tsp, .atsp and .vrp, as a complete graph",
  detect: ({ text }) => /^[ \t]*(?:DIMENSION|EDGE_WEIGHT_TYPE)(?:[ \t]*:|[ \t]+\d)/im.test(text.slice(0, 8192)),
  read({ text }, options) {
    const file = new TsplibFile(new Scanner(text));
    file.readEntries();
    return { ...file.instance(), ...file.loadKeys(options) };
  },
};
