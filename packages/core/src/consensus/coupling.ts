import { ByteWriter, type Section } from "./bytes.js";
import { addChanges, writeChanges } from "./changes.js";

/** The links' part of an agent's objective: ρ/2 · Σσ · ‖x‖² − ρ · qᵀx over the shared variables. */
export interface Coupling {
  /** Σσ: the sum of the links' penalties, as multiples of ρ. */
  readonly totalPenalty: number;
  /** All that a checkpoint must save. */
  readonly state: readonly Float64Array[];
  /** Whether all links are sent the same. */
  readonly broadcasts: boolean;
  read(link: number, view: DataView, values: Section): void;
  /**
   * Updates the duals with what was received, multiplies them by `scale`, and writes q. Returns the length of the
   * duals' step, which is ½ Σσ times the distance from the neighbours' mean.
   */
  linearTerm(x: Float64Array, scale: number, out: Float64Array): number;
  /** Called once after each convex step. */
  publish(x: Float64Array): void;
  write(link: number, out: ByteWriter): void;
}

const total = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0);

/** An agent sends what it has published before the next one takes its turn, so all share one buffer. */
const changes = new ByteWriter();

/**
 * For rounds in lockstep, where one dual ξ for all links is enough. Only changes are sent. Both ends of a link compute
 * with the values as sent, so what is held back or rounded off cannot bias the duals' sum.
 */
export class LockstepCoupling implements Coupling {
  readonly totalPenalty: number;
  readonly state: readonly Float64Array[];
  readonly broadcasts = true;
  private readonly penalties: readonly number[];
  private readonly resolution: number;
  private readonly sent: Float64Array;
  /** Σ σⱼ xʲ */
  private readonly received: Float64Array;
  private readonly dual: Float64Array;

  constructor(start: Float64Array, penalties: readonly number[], resolution: number) {
    this.totalPenalty = total(penalties);
    this.penalties = penalties;
    this.resolution = resolution;
    this.sent = start.slice();
    this.received = start.map((value) => this.totalPenalty * value);
    this.dual = new Float64Array(start.length);
    this.state = [this.sent, this.received, this.dual];
  }

  read(link: number, view: DataView, values: Section): void {
    addChanges(view, values, this.penalties[link], this.received);
  }

  /** ξ += ½ Σ σⱼ (xⁱ − xʲ); q = Σ σⱼ (xⁱ + xʲ)/2 − ξ */
  linearTerm(_x: Float64Array, scale: number, out: Float64Array): number {
    const { sent, received, dual, totalPenalty } = this;
    let squares = 0;
    for (let i = 0; i < sent.length; i++) {
      const step = 0.5 * (totalPenalty * sent[i] - received[i]);
      dual[i] = (dual[i] + step) * scale;
      out[i] = received[i] + step - dual[i];
      squares += step * step;
    }
    return Math.sqrt(squares);
  }

  publish(x: Float64Array): void {
    changes.length = 0;
    writeChanges(x, this.sent, this.resolution, changes);
  }

  write(_link: number, out: ByteWriter): void {
    out.reserve(changes.length);
    out.bytes.set(changes.bytes.subarray(0, changes.length), out.length);
    out.length += changes.length;
  }
}

/** With ½ and nothing late or lost, the iterates are those of the lockstep rounds. */
const RELAXATION = 0.5;

/**
 * For asynchronous rounds: Douglas–Rachford splitting with one vector aⱼ = (link's value − link's dual) for each link.
 * An agent sends the reflection 2x − aⱼ, and moves aⱼ towards the reflection that it receives. At a fixed point the two
 * ends agree and their duals cancel, whatever was lost on the way. Each message stands alone.
 */
export class ReflectingCoupling implements Coupling {
  readonly totalPenalty: number;
  readonly state: readonly Float64Array[];
  readonly broadcasts = false;
  private readonly penalties: readonly number[];
  private readonly auxiliary: readonly Float64Array[];
  /** Σ σⱼ aⱼ, now and at the last step. */
  private readonly sum: Float64Array;
  private readonly lastSum: Float64Array;
  private x: Float64Array;

  constructor(start: Float64Array, penalties: readonly number[]) {
    this.totalPenalty = total(penalties);
    this.penalties = penalties;
    this.auxiliary = penalties.map(() => start.slice());
    this.sum = start.map((value) => this.totalPenalty * value);
    this.lastSum = this.sum.slice();
    this.state = [this.sum, this.lastSum, ...this.auxiliary];
    this.x = start;
  }

  read(link: number, view: DataView, { begin, end }: Section): void {
    const { sum } = this;
    const a = this.auxiliary[link];
    const penalty = this.penalties[link];
    if (end - begin !== 4 * a.length) return;
    for (let i = 0; i < a.length; i++) {
      const move = RELAXATION * (view.getFloat32(begin + 4 * i, true) - a[i]);
      a[i] += move;
      sum[i] += penalty * move;
    }
  }

  linearTerm(x: Float64Array, scale: number, out: Float64Array): number {
    const { sum, lastSum, totalPenalty } = this;
    let squares = 0;
    for (let i = 0; i < sum.length; i++) {
      squares += (sum[i] - lastSum[i]) ** 2;
      sum[i] += (1 - scale) * (totalPenalty * x[i] - sum[i]);
      lastSum[i] = sum[i];
      out[i] = sum[i];
    }
    if (scale !== 1)
      for (const a of this.auxiliary) for (let i = 0; i < a.length; i++) a[i] += (1 - scale) * (x[i] - a[i]);
    return Math.sqrt(squares);
  }

  publish(x: Float64Array): void {
    this.x = x;
  }

  write(link: number, out: ByteWriter): void {
    const { x } = this;
    const a = this.auxiliary[link];
    out.reserve(4 * a.length);
    const { view, length } = out;
    for (let i = 0; i < a.length; i++) view.setFloat32(length + 4 * i, 2 * x[i] - a[i], true);
    out.length += 4 * a.length;
  }
}
