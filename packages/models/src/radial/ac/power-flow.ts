import { planElimination } from "../elimination.js";
import type { Feeder, Scenario } from "../feeder.js";
import { Admittances, put, RADIANS_PER_DEGREE, squareOf } from "./admittances.js";
import { BlockSystem } from "./block-system.js";
import type { Supply } from "./supply.js";

const MOST_ITERATIONS = 20;
/** Convergence is quadratic, so a step this small leaves an error near its square. */
const LAST_STEP = 1e-6;

/** The balanced AC power flow, by Newton's method on the buses' current balance in rectangular coordinates. */
export class PowerFlow {
  readonly admittances: Admittances;
  /** Complex, like the next two, and valid for the sources and the buses last solved. */
  readonly voltage: Float64Array;
  /** The voltage that the sources and the taps alone would give. */
  readonly idle: Float64Array;
  /** The power that a bus draws apart from its shunts: its load, with the reactive part solved for at a PV bus. */
  readonly power: Float64Array;
  /** The bus's own shunt and those of its branches. */
  readonly shunt: Float64Array;
  private readonly feeder: Feeder;
  private readonly radial: BlockSystem;
  private system: BlockSystem;

  constructor(feeder: Feeder) {
    const { nodeCount, edgeCount } = feeder.graph;
    this.feeder = feeder;
    this.admittances = new Admittances(feeder);
    this.idle = new Float64Array(2 * nodeCount);
    for (const v of feeder.sources) {
      const angle = (feeder.instance.buses[v].angle ?? 0) * RADIANS_PER_DEGREE;
      put(this.idle, v, feeder.vSet[v] * Math.cos(angle), feeder.vSet[v] * Math.sin(angle));
    }
    this.voltage = this.idle.slice();
    this.power = new Float64Array(2 * nodeCount);
    this.shunt = this.admittances.shunt.slice();
    this.radial = new BlockSystem(nodeCount, {
      order: new Int32Array(nodeCount),
      count: 0,
      start: new Int32Array(nodeCount + 1),
      later: new Int32Array(nodeCount),
      fill: new Int32Array(0),
      entryOf: new Int32Array(edgeCount),
    });
    this.system = this.radial;
  }

  /** Takes on a network, for any number of calls of `solve`. */
  prepare(supply: Supply, closed: Uint8Array): void {
    const { graph } = this.feeder;
    const { buses, busCount, branches, branchCount } = supply;
    if (supply.loop < 0) this.planLeavesFirst(supply);
    else {
      const pattern = planElimination(graph, buses.subarray(0, busCount), branches.subarray(0, branchCount));
      this.system = new BlockSystem(graph.nodeCount, pattern);
    }
    for (let i = 0; i < busCount; i++) {
      this.carryIdle(supply.parent[buses[i]], supply.feed[buses[i]], buses[i]);
      if (this.admittances.charged) this.gatherShunts(buses[i], closed);
    }
  }

  /** Returns false if the iteration does not converge. */
  solve(supply: Supply, { p, q }: Scenario): boolean {
    const { voltage, idle, power, system } = this;
    const { buses, busCount, branches, branchCount } = supply;
    const { values } = system;
    for (let i = 0; i < busCount; i++) {
      const v = buses[i];
      put(voltage, v, idle[2 * v], idle[2 * v + 1]);
      put(power, v, p[v], q[v]);
    }
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      system.clearCouplings();
      for (let i = 0; i < busCount; i++) this.addShunt(buses[i]);
      for (let i = 0; i < branchCount; i++) this.addBranch(branches[i]);
      for (let i = 0; i < busCount; i++) this.addLoad(buses[i], iteration);
      system.solve();
      let step = 0;
      for (let i = 0; i < busCount; i++) {
        const v = buses[i];
        voltage[2 * v] -= values[2 * v];
        voltage[2 * v + 1] -= values[2 * v + 1];
        const square = squareOf(values, v);
        if (!(square < Infinity)) return false;
        if (square > step) step = square;
      }
      if (step < LAST_STEP * LAST_STEP) return true;
    }
    return false;
  }

  /** A tree eliminated from its leaves has no fill. */
  private planLeavesFirst({ buses, busCount, parent, feed }: Supply): void {
    const { pattern } = this.radial;
    const { order, start, later, entryOf } = pattern;
    let entries = 0;
    for (let k = 0; k < busCount; k++) {
      const v = buses[busCount - 1 - k];
      order[k] = v;
      entryOf[feed[v]] = this.feeder.isRoot[parent[v]] ? -1 : entries;
      if (entryOf[feed[v]] >= 0) later[entries++] = parent[v];
      start[k + 1] = entries;
    }
    pattern.count = busCount;
    this.system = this.radial;
  }

  private carryIdle(near: number, branch: number, far: number): void {
    const { idle } = this;
    const { ratio } = this.admittances;
    const forwards = this.feeder.graph.tail[branch] === near;
    const scale = forwards ? 1 : 1 / squareOf(ratio, branch);
    const a = scale * ratio[2 * branch];
    const b = (forwards ? scale : -scale) * ratio[2 * branch + 1];
    put(idle, far, a * idle[2 * near] - b * idle[2 * near + 1], a * idle[2 * near + 1] + b * idle[2 * near]);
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
    if (this.feeder.vSet[row] === 0) addComplex(blocks, at, g, b);
    else {
      blocks[at] += voltage[2 * row] * g + voltage[2 * row + 1] * b;
      blocks[at + 1] += voltage[2 * row + 1] * g - voltage[2 * row] * b;
    }
  }

  /** The load draws conj(S / V). A PV bus keeps only the balance along V, and |V|² = vSet² in place of the other. */
  private addLoad(v: number, iteration: number): void {
    const { power } = this;
    const { blocks, values } = this.system;
    const held = this.feeder.vSet[v];
    const vr = this.voltage[2 * v];
    const vi = this.voltage[2 * v + 1];
    if (held > 0 && iteration > 0) power[2 * v + 1] = vr * values[2 * v + 1] - vi * values[2 * v];
    const square = vr * vr + vi * vi;
    const inverse = 1 / square;
    const currentR = (power[2 * v] * vr + power[2 * v + 1] * vi) * inverse;
    const currentI = (power[2 * v] * vi - power[2 * v + 1] * vr) * inverse;
    const slopeR = (currentI * vi - currentR * vr) * inverse;
    const slopeI = -(currentR * vi + currentI * vr) * inverse;
    const own = 4 * v;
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
