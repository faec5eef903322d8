import type { Feeder } from "../feeder/feeder.js";
import { type Admittances, put, squareOf } from "./admittances.js";
import { BlockSystem } from "./block-system.js";
import { PivotOrder } from "./pivot-order.js";
import type { Supply } from "./supply.js";

/** The equations of the AC power flow: each bus's current balance in rectangular coordinates, with its Jacobian. */
export class CurrentBalance {
  /** Complex: the power that a bus draws apart from its shunts and constant currents. At a PV bus `assemble` sets the reactive part. */
  readonly power: Float64Array;
  /** Complex: the bus's own shunt and those of its branches. */
  readonly shunt: Float64Array;
  /** The voltage that each PV bus is being held at, else 0. */
  readonly held: Float64Array;
  /** The share of the constant currents that is drawn. */
  share = 1;
  system: BlockSystem;
  private readonly feeder: Feeder;
  private readonly admittances: Admittances;
  private readonly voltage: Float64Array;
  private readonly pivots: PivotOrder;

  /** It reads `voltage` at each call of `assemble`. */
  constructor(feeder: Feeder, admittances: Admittances, voltage: Float64Array) {
    const { nodeCount } = feeder.graph;
    this.feeder = feeder;
    this.admittances = admittances;
    this.voltage = voltage;
    this.held = new Float64Array(nodeCount);
    this.power = new Float64Array(2 * nodeCount);
    this.shunt = admittances.shunt.slice();
    this.pivots = new PivotOrder(feeder);
    this.system = new BlockSystem(nodeCount, this.pivots.pattern);
  }

  prepare(supply: Supply, closed: Uint8Array): void {
    const pattern = this.pivots.plan(supply);
    if (pattern !== this.system.pattern) this.system = new BlockSystem(this.feeder.graph.nodeCount, pattern);
    if (!this.admittances.charged) return;
    for (let i = 0; i < supply.busCount; i++) this.gatherShunts(supply.buses[i], closed);
  }

  assemble({ buses, busCount, branches, branchCount }: Supply): void {
    this.system.clearCouplings();
    for (let i = 0; i < busCount; i++) this.addShunt(buses[i]);
    for (let i = 0; i < branchCount; i++) this.addBranch(branches[i]);
    for (let i = 0; i < busCount; i++) this.addLoad(buses[i]);
  }

  private gatherShunts(bus: number, closed: Uint8Array): void {
    const { start, edge } = this.feeder.adjacent;
    const { shunt, half, ratio, stub, liveEnd } = this.admittances;
    let g = shunt[2 * bus];
    let b = shunt[2 * bus + 1];
    for (let slot = start[bus]; slot < start[bus + 1]; slot++) {
      const e = edge[slot];
      if (!closed[e] && liveEnd[e] !== bus) continue;
      const part = closed[e] ? half : stub;
      const scale = closed[e] && this.feeder.graph.tail[e] === bus ? squareOf(ratio, e) : 1;
      g += scale * part[2 * e];
      b += scale * part[2 * e + 1];
    }
    put(this.shunt, bus, g, b);
  }

  /** Begins the bus's equations: `values` is the current that leaves it, `blocks` the derivative by the voltages. */
  private addShunt(v: number): void {
    const { blocks, values } = this.system;
    const { voltage } = this;
    const g = this.shunt[2 * v];
    const b = this.shunt[2 * v + 1];
    put(values, v, g * voltage[2 * v] - b * voltage[2 * v + 1], g * voltage[2 * v + 1] + b * voltage[2 * v]);
    put(blocks, 2 * v, g, -b);
    put(blocks, 2 * v + 1, b, g);
  }

  /** I = y·(a·V_from − V_to) reaches the `to` bus, and conj(a)·I leaves the `from` bus. */
  private addBranch(e: number): void {
    const { voltage, system } = this;
    const { values } = system;
    const { series, ratio } = this.admittances;
    const from = this.feeder.graph.tail[e];
    const to = this.feeder.graph.head[e];
    const g = series[2 * e];
    const b = series[2 * e + 1];
    const ar = ratio[2 * e];
    const ai = ratio[2 * e + 1];
    const dropR = ar * voltage[2 * from] - ai * voltage[2 * from + 1] - voltage[2 * to];
    const dropI = ar * voltage[2 * from + 1] + ai * voltage[2 * from] - voltage[2 * to + 1];
    const currentR = g * dropR - b * dropI;
    const currentI = g * dropI + b * dropR;
    values[2 * from] += ar * currentR + ai * currentI;
    values[2 * from + 1] += ar * currentI - ai * currentR;
    values[2 * to] -= currentR;
    values[2 * to + 1] -= currentI;
    const square = ar * ar + ai * ai;
    addComplex(system.blocks, 4 * from, square * g, square * b);
    addComplex(system.blocks, 4 * to, g, b);
    const entry = system.pattern.entryOf[e];
    if (entry < 0) return;
    this.couple(from, system.coupling(entry, from), -g * ar - b * ai, g * ai - b * ar);
    this.couple(to, system.coupling(entry, to), b * ai - g * ar, -g * ai - b * ar);
  }

  private couple(row: number, at: number, g: number, b: number): void {
    const { voltage } = this;
    const { blocks } = this.system;
    if (this.held[row] === 0) addComplex(blocks, at, g, b);
    else {
      blocks[at] += voltage[2 * row] * g + voltage[2 * row + 1] * b;
      blocks[at + 1] += voltage[2 * row + 1] * g - voltage[2 * row] * b;
    }
  }

  /** The load draws conj(S / V). A PV bus keeps only the balance along V, and |V|² = vSet² in place of the other. */
  private addLoad(v: number): void {
    const { power, share } = this;
    const { current } = this.admittances;
    const { blocks, values } = this.system;
    const held = this.held[v];
    const vr = this.voltage[2 * v];
    const vi = this.voltage[2 * v + 1];
    const square = vr * vr + vi * vi;
    const inverse = 1 / square;
    const own = 4 * v;
    if (current[2 * v] !== 0 || current[2 * v + 1] !== 0) {
      // A constant current turns with the voltage: dI = j·I·dθ, where dθ = (vr·dvi − vi·dvr) / |V|².
      const scale = share / Math.sqrt(square);
      const real = scale * (current[2 * v] * vr + current[2 * v + 1] * vi);
      const imaginary = scale * (current[2 * v] * vi - current[2 * v + 1] * vr);
      values[2 * v] += real;
      values[2 * v + 1] += imaginary;
      blocks[own] += imaginary * vi * inverse;
      blocks[own + 1] -= imaginary * vr * inverse;
      blocks[own + 2] -= real * vi * inverse;
      blocks[own + 3] += real * vr * inverse;
    }
    if (held > 0) power[2 * v + 1] = vr * values[2 * v + 1] - vi * values[2 * v];
    const currentR = (power[2 * v] * vr + power[2 * v + 1] * vi) * inverse;
    const currentI = (power[2 * v] * vi - power[2 * v + 1] * vr) * inverse;
    const slopeR = (currentI * vi - currentR * vr) * inverse;
    const slopeI = -(currentR * vi + currentI * vr) * inverse;
    values[2 * v] += currentR;
    values[2 * v + 1] += currentI;
    blocks[own] += slopeR;
    blocks[own + 1] += slopeI;
    blocks[own + 2] += slopeI;
    blocks[own + 3] -= slopeR;
    if (held === 0) return;
    put(values, v, vr * values[2 * v] + vi * values[2 * v + 1], (square - held * held) / 2);
    put(blocks, 2 * v, vr * blocks[own] + vi * blocks[own + 2], vr * blocks[own + 1] + vi * blocks[own + 3]);
    put(blocks, 2 * v + 1, vr, vi);
  }
}

/** Adds to a block the multiplication by g + jb. */
function addComplex(blocks: Float64Array, at: number, g: number, b: number): void {
  blocks[at] += g;
  blocks[at + 1] -= b;
  blocks[at + 2] += b;
  blocks[at + 3] += g;
}
