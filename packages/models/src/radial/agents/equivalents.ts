import type { ProximalStep } from "@tree-admm/core";
import type { Feeder } from "../feeder/feeder.js";
import { PortExchange, type Ports } from "./ports.js";

/** What a port sends: the resistance and the drop behind it, and its half of the branch's resistance. */
const [BEHIND, DROP_P, DROP_Q, HALF, WIDTH] = [0, 1, 2, 3, 4];
/** As multiples of the mean resistance: the least of a branch, and the way to ground that every bus is given. */
const RESISTANCE = { least: 1e-6, leak: 1e7 };
const LEAST_W = 1e-6;
const NEWTON_STEPS = 20;

/**
 * The convex step of a feeder's agent. The relaxed loss is Σ (r + κ (1/w − 1)) |f|² at the flows f that minimise it,
 * where κ is the resistance around the branch's loop. Those flows solve a Laplacian system, which the buses do by
 * sending each other the Thévenin equivalents of what lies behind them (Gaussian belief propagation). With the two
 * equivalents at its ends fixed, a branch's loss is a convex function of its own w, of which each end takes half.
 */
export class Equivalents extends PortExchange {
  private readonly feeder: Feeder;
  private readonly scale: number;
  private readonly loadP: Float64Array;
  private readonly loadQ: Float64Array;
  /** Each port's loop resistance: the least seen, which is the one with every branch closed. */
  private readonly loop: Float64Array;
  private readonly closedness: Float64Array;

  /** `scale` is the mean resistance of a branch. */
  constructor(feeder: Feeder, ports: Ports, scale: number) {
    const count = ports.edge.length;
    super(ports, WIDTH, 2 * count);
    const mean = (part: "p" | "q") =>
      Float64Array.from(ports.buses, (v) => feeder.scenarios.reduce((sum, one) => sum + one.weight * one[part][v], 0));
    this.feeder = feeder;
    this.scale = scale;
    this.loadP = mean("p");
    this.loadQ = mean("q");
    this.loop = this.memory.subarray(0, count).fill(RESISTANCE.leak * scale);
    this.closedness = this.memory.subarray(count).fill(1);
    for (let port = 0; port < count; port++) this.incoming[WIDTH * port + BEHIND] = RESISTANCE.leak * scale;
  }

  step(weights: Float64Array): ProximalStep {
    const { ports, feeder, closedness } = this;
    return {
      solve: (target, rho, relaxed) => {
        for (let e = 0; e < relaxed.length; e++) relaxed[e] = Math.min(1, Math.max(0, target[e]));
        for (let port = 0; port < ports.edge.length; port++) {
          const e = ports.edge[port];
          if (!feeder.switchable[e]) continue;
          const share = ports.twin[port] < 0 ? 0.5 : 1;
          relaxed[e] = this.minimise(port, target[e], (rho * weights[e]) / share);
          closedness[port] = relaxed[e];
        }
        return true;
      },
    };
  }

  protected update(bus: number): void {
    const { ports, feeder, incoming, outgoing, loop, closedness, scale } = this;
    const [first, end] = [ports.start[bus], ports.start[bus + 1]];
    for (let port = first; port < end; port++) {
      const e = ports.edge[port];
      const shut = !feeder.switchable[e] && !feeder.present[e];
      const opening = shut ? RESISTANCE.leak * scale : loop[port] * (1 / Math.max(closedness[port], LEAST_W) - 1);
      outgoing[WIDTH * port + HALF] = (this.resistance(port) + opening) / 2;
    }
    if (!feeder.isRoot[ports.buses[bus]]) {
      for (let port = first; port < end; port++) {
        let conductance = 1 / (RESISTANCE.leak * scale);
        let p = this.loadP[bus];
        let q = this.loadQ[bus];
        for (let at = WIDTH * first; at < WIDTH * end; at += WIDTH) {
          if (at === WIDTH * port) continue;
          const way = 1 / (incoming[at + BEHIND] + incoming[at + HALF] + outgoing[at + HALF]);
          conductance += way;
          p += way * incoming[at + DROP_P];
          q += way * incoming[at + DROP_Q];
        }
        outgoing[WIDTH * port + BEHIND] = 1 / conductance;
        outgoing[WIDTH * port + DROP_P] = p / conductance;
        outgoing[WIDTH * port + DROP_Q] = q / conductance;
      }
    }
    for (let port = first; port < end; port++) loop[port] += Math.min(0, this.excess(port));
  }

  private resistance(port: number): number {
    return Math.max(this.feeder.r[this.ports.edge[port]], RESISTANCE.least * this.scale);
  }

  /** How far the resistance around the branch's loop now exceeds κ. */
  private excess(port: number): number {
    const at = WIDTH * port + BEHIND;
    return this.incoming[at] + this.outgoing[at] + this.resistance(port) - this.loop[port];
  }

  /** The squared difference of the drops at its two ends when the branch is open. */
  private drive(port: number): number {
    const { incoming, outgoing } = this;
    const at = WIDTH * port;
    return (incoming[at + DROP_P] - outgoing[at + DROP_P]) ** 2 + (incoming[at + DROP_Q] - outgoing[at + DROP_Q]) ** 2;
  }

  /** Minimises −drive / (excess + κ/w) + penalty/2 (w − target)² over [0, 1]. Newton's method rises to the root. */
  private minimise(port: number, target: number, penalty: number): number {
    const loop = this.loop[port];
    const bend = Math.max(0, this.excess(port)) / loop;
    const gain = this.drive(port) / loop / penalty;
    let w = Math.min(1, Math.max(0, target));
    if (gain >= (1 - target) * (1 + bend) ** 2) return 1;
    for (let step = 0; step < NEWTON_STEPS; step++) {
      const spread = 1 + bend * w;
      const push = gain / (spread * spread);
      const move = (target + push - w) / (1 + (2 * bend * push) / spread);
      if (move < 1e-9) break;
      w += move;
    }
    return Math.min(1, w);
  }
}
