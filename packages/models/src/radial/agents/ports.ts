import type { Exchange, Share } from "@tree-admm/core/consensus";
import type { Feeder } from "../feeder/feeder.js";

/** Where the branches meet an agent's buses: bus `buses[i]` has the ports `start[i]` up to `start[i + 1]`. */
export class Ports {
  readonly buses: readonly number[];
  readonly start: Int32Array;
  readonly edge: Int32Array;
  /** The port at the branch's other end, or −1 where that is another agent's. */
  readonly twin: Int32Array;
  /** The ports that face each neighbour, in the order of their branches. */
  readonly facing = new Map<number, number[]>();

  constructor({ topology: { owner }, agent }: Share, { adjacent }: Feeder) {
    this.buses = [...owner.keys()].filter((v) => owner[v] === agent);
    const slotsOf = (v: number): number[] =>
      Array.from({ length: adjacent.start[v + 1] - adjacent.start[v] }, (_, i) => adjacent.start[v] + i);
    const slots = this.buses.flatMap(slotsOf);
    this.start = new Int32Array(this.buses.length + 1);
    for (const [i, v] of this.buses.entries()) this.start[i + 1] = this.start[i] + slotsOf(v).length;
    this.edge = Int32Array.from(slots, (slot) => adjacent.edge[slot]);
    this.twin = new Int32Array(slots.length).fill(-1);
    const order = [...slots.keys()].sort((a, b) => this.edge[a] - this.edge[b]);
    for (const [i, port] of order.entries()) {
      const neighbour = owner[adjacent.node[slots[port]]];
      if (neighbour !== agent) this.facing.set(neighbour, [...(this.facing.get(neighbour) ?? []), port]);
      else this.twin[port] = order[this.edge[order[i + 1]] === this.edge[port] ? i + 1 : i - 1];
    }
  }
}

const EMPTY = new Float64Array(0);

/** An exchange in which each port passes `width` numbers along its branch. */
export abstract class PortExchange implements Exchange {
  readonly state: Float64Array;
  protected readonly ports: Ports;
  protected readonly incoming: Float64Array;
  protected readonly outgoing: Float64Array;
  /** For whatever else a subclass must remember. */
  protected readonly memory: Float64Array;
  private readonly width: number;
  private readonly messages: Map<number, Float64Array>;

  constructor(ports: Ports, width: number, memory: number) {
    const size = width * ports.edge.length;
    this.ports = ports;
    this.width = width;
    this.state = new Float64Array(2 * size + memory);
    this.incoming = this.state.subarray(0, size);
    this.outgoing = this.state.subarray(size, 2 * size);
    this.memory = this.state.subarray(2 * size);
    this.messages = new Map(Array.from(ports.facing, ([to, facing]) => [to, new Float64Array(width * facing.length)]));
  }

  /** Computes `outgoing` from `incoming` at one of the agent's buses, given by its place in `ports.buses`. */
  protected abstract update(bus: number): void;

  advance(): void {
    const { ports, width, incoming, outgoing } = this;
    for (let bus = 0; bus < ports.buses.length; bus++) {
      this.update(bus);
      for (let port = ports.start[bus]; port < ports.start[bus + 1]; port++) {
        const twin = ports.twin[port];
        if (twin >= 0) for (let k = 0; k < width; k++) incoming[twin * width + k] = outgoing[port * width + k];
      }
    }
  }

  tell(neighbour: number): Float64Array {
    const { width, outgoing } = this;
    const message = this.messages.get(neighbour) ?? EMPTY;
    let at = 0;
    for (const port of this.ports.facing.get(neighbour) ?? [])
      for (let k = 0; k < width; k++) message[at++] = outgoing[port * width + k];
    return message;
  }

  hear(neighbour: number, values: Float64Array): void {
    const { width, incoming } = this;
    const facing = this.ports.facing.get(neighbour);
    if (!facing || values.length !== width * facing.length) return;
    let at = 0;
    for (const port of facing) for (let k = 0; k < width; k++) incoming[port * width + k] = values[at++];
  }
}
