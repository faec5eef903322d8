import type { EdgeList, Evaluation } from "@tree-admm/core";
import type { Trial } from "@tree-admm/core/consensus";
import { Admittances } from "../ac/admittances.js";
import { Supply } from "../ac/supply.js";
import { branchCost, busCost, loadingOf, overload, voltageExcess } from "../evaluation/objective.js";
import type { Feeder } from "../feeder/feeder.js";
import { PortExchange, type Ports } from "./ports.js";

/** What a port is to its bus in one configuration. A stub is an open branch that stays live from this end. */
const ROLE = { open: 0, supply: 1, load: 2, stub: 3 };

/**
 * The AC power flow of some configurations in every scenario, by backward and forward sweeps of the branch flow
 * equations, which are exact on a radial network. A bus sends the one that feeds it the power that it draws there, and
 * those that it feeds its squared voltage. It evaluates itself and the branch that feeds it.
 */
class Sweep extends PortExchange implements Trial {
  readonly exchange = this;
  private readonly feeder: Feeder;
  private readonly admittances: Admittances;
  /** For each tree and port. */
  private readonly roles: Uint8Array;
  private readonly radial: boolean[];
  /** How many pairs of a tree and a scenario there are. */
  private readonly cases: number;
  /** The terms of the bus last evaluated. */
  private readonly terms = { objective: 0, violation: 0 };

  constructor(feeder: Feeder, ports: Ports, admittances: Admittances, trees: { roles: Uint8Array; radial: boolean[] }) {
    const cases = trees.radial.length * feeder.scenarios.length;
    super(ports, 2 * cases, cases * ports.buses.length);
    this.feeder = feeder;
    this.admittances = admittances;
    this.roles = trees.roles;
    this.radial = trees.radial;
    this.cases = cases;
    this.memory.fill(1);
  }

  part(tree: number): Evaluation {
    const { scenarios } = this.feeder;
    const total = { objective: 0, violation: this.radial[tree] ? 0 : Infinity };
    for (let bus = 0; bus < this.ports.buses.length; bus++) {
      for (const [s, { weight }] of scenarios.entries()) {
        this.balance(bus, tree, s, true);
        total.objective += weight * this.terms.objective;
        total.violation += this.terms.violation;
      }
    }
    return total;
  }

  protected update(bus: number): void {
    const scenarios = this.feeder.scenarios.length;
    for (let tree = 0; tree < this.radial.length; tree++)
      for (let s = 0; s < scenarios; s++) this.balance(bus, tree, s, false);
  }

  /** One sweep step at a bus; `memory` holds its squared voltage. */
  private balance(bus: number, tree: number, s: number, evaluate: boolean): void {
    const { feeder, ports, roles, incoming, outgoing, memory, cases } = this;
    const { shunt, stub, current } = this.admittances;
    const v = ports.buses[bus];
    const own = tree * feeder.scenarios.length + s;
    const first = tree * ports.edge.length;
    let square = feeder.isRoot[v]
      ? (feeder.scenarios[s].vSource[feeder.sources.indexOf(v)] ?? 0) ** 2
      : memory[bus * cases + own];
    let p = feeder.scenarios[s].p[v] + current[2 * v] * Math.sqrt(square) + shunt[2 * v] * square;
    let q = feeder.scenarios[s].q[v] + current[2 * v + 1] * Math.sqrt(square) - shunt[2 * v + 1] * square;
    let supply = -1;
    if (evaluate) {
      this.terms.objective = feeder.isRoot[v] ? 0 : busCost(feeder, Math.sqrt(square));
      this.terms.violation = feeder.isRoot[v] ? 0 : voltageExcess(feeder, v, Math.sqrt(square));
    }
    for (let port = ports.start[bus]; port < ports.start[bus + 1]; port++) {
      const role = roles[first + port];
      if (role === ROLE.supply) supply = port;
      else if (role === ROLE.load) {
        p += incoming[2 * (port * cases + own)];
        q += incoming[2 * (port * cases + own) + 1];
      } else if (role === ROLE.stub) {
        const e = ports.edge[port];
        p += stub[2 * e] * square;
        q -= stub[2 * e + 1] * square;
        const current2 = (stub[2 * e] ** 2 + stub[2 * e + 1] ** 2) * square;
        const atTail = feeder.graph.tail[e] === v ? current2 : 0;
        if (evaluate) this.evaluateBranch(e, stub[2 * e] * square, atTail, current2 - atTail, current2 * square);
      }
    }
    if (supply >= 0) square = this.cross(ports.edge[supply], v, 2 * (supply * cases + own), square, p, q, evaluate);
    memory[bus * cases + own] = square;
    for (let port = ports.start[bus]; port < ports.start[bus + 1]; port++) {
      if (port !== supply) outgoing[2 * (port * cases + own)] = square;
    }
  }

  /** Carries p + jq back over the branch that feeds bus v, and returns the squared voltage that this leaves the bus. */
  private cross(e: number, v: number, at: number, square: number, p: number, q: number, evaluate: boolean): number {
    const { feeder, outgoing } = this;
    const { half, ratio } = this.admittances;
    const [r, x, g, b] = [feeder.r[e], feeder.x[e], half[2 * e], half[2 * e + 1]];
    const turns = ratio[2 * e] ** 2 + ratio[2 * e + 1] ** 2;
    const tapHere = feeder.graph.tail[e] === v;
    // Until the feeding bus is heard from, the profile is flat.
    const feeding = this.incoming[at] === 0 ? 1 : this.incoming[at];
    const near = tapHere ? square * turns : square;
    const far = tapHere ? feeding : feeding * turns;
    const throughP = p + g * near;
    const throughQ = q - b * near;
    const current2 = (throughP * throughP + throughQ * throughQ) / near;
    outgoing[at] = throughP + r * current2 + g * far;
    outgoing[at + 1] = throughQ + x * current2 - b * far;
    if (evaluate) {
      const [here, there] = [p * p + q * q, outgoing[at] ** 2 + outgoing[at + 1] ** 2];
      const [from2, to2] = tapHere ? [here / square, there / feeding] : [there / feeding, here / square];
      this.evaluateBranch(e, outgoing[at] - p, from2, to2, Math.max(here, there));
    }
    const left = far - 2 * (r * throughP + x * throughQ) - (r * r + x * x) * current2;
    // A collapse of the voltage spreads as NaN, which rules the configuration out.
    return left > 0 ? (tapHere ? left / turns : left) : NaN;
  }

  private evaluateBranch(e: number, loss: number, from2: number, to2: number, power2: number): void {
    const loading = loadingOf(this.feeder, e, from2, to2, power2);
    this.terms.objective += branchCost(this.feeder, loss, loading);
    this.terms.violation += overload(this.feeder, e, loading);
  }
}

/** Prepares the trials of one agent. `allowed` tells whether a 0/1 vector is a radial configuration. */
export function sweeper(
  feeder: Feeder,
  ports: Ports,
  allowed: (closed: Uint8Array) => boolean,
): (trees: readonly EdgeList[]) => Trial {
  const admittances = new Admittances(feeder);
  const supply = new Supply(feeder);
  return (trees) => {
    const roles = new Uint8Array(trees.length * ports.edge.length);
    const radial = trees.map((tree, t) => {
      const closed = tree.toMask(feeder.graph.edgeCount);
      supply.traceAll(closed);
      for (const [bus, v] of ports.buses.entries()) {
        for (let port = ports.start[bus]; port < ports.start[bus + 1]; port++) {
          const e = ports.edge[port];
          const ifOpen = admittances.liveEnd[e] === v ? ROLE.stub : ROLE.open;
          const ifClosed = !feeder.isRoot[v] && supply.feed[v] === e ? ROLE.supply : ROLE.load;
          roles[t * ports.edge.length + port] = closed[e] ? ifClosed : ifOpen;
        }
      }
      return allowed(closed);
    });
    return new Sweep(feeder, ports, admittances, { roles, radial });
  };
}
