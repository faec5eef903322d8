import type { Work } from "@tree-admm/core";

/** A concave function of multipliers, such as the bound that a Lagrangian relaxation gives. */
export interface LagrangianDual {
  /** The ascent starts from these and changes them in place. */
  readonly multipliers: Float64Array;
  /** 1 keeps a multiplier at or above 0, −1 at or below, and 0 leaves it free. One number stands for all. */
  readonly sign: number | ArrayLike<number>;
  /** The value at the present multipliers, which may be −∞. */
  evaluate(): number;
  /** Passes the last evaluation's subgradient to `ascent.add`: for a row a·x ≤ b, a·x − b. Zeros may be left out. */
  addSubgradient(ascent: SubgradientAscent): void;
  /** Writes M · slope for a positive definite M, such as 1 / ‖row‖² on the diagonal. */
  precondition?(slope: Float64Array, direction: Float64Array): void;
  /** Hears of each change by a step, to keep sums up to date. It does not hear of a return to the best multipliers. */
  moved?(index: number, change: number): void;
  /** Hears of each value that is the highest so far. */
  improved?(value: number): void;
}

const STEP_RULE = {
  /** The share of the last direction that stays in the next. */
  deflection: 0,
  /** A multiplier whose slope has faded below this stops moving. */
  negligibleSlope: 0,
  /** The share of Polyak's step that `run` takes. It grows with each gain, up to 2. */
  firstShare: 1,
  growth: 1,
  /** After `patience` steps without a gain the share decays, and the ascent returns to the best multipliers. */
  decay: 0.6,
  patience: 10,
  /** At this share the ascent has settled. */
  leastShare: 1e-3,
  /** Whether every step starts from the best multipliers, as in the volume algorithm. */
  fromBest: false as boolean,
};

export type StepRule = Readonly<typeof STEP_RULE>;

/**
 * Projected, deflected subgradient ascent with Polyak's step. `run` adapts the step's length by itself; a caller with a
 * schedule of its own alternates `evaluate` and `move`. Only the multipliers that have a slope cost any time.
 */
export class SubgradientAscent {
  /** The highest value so far, and the multipliers that gave it. */
  value = -Infinity;
  readonly best: Float64Array;
  /** The share of Polyak's step that `run` takes at present. */
  share: number;
  /** The deflected subgradient. */
  readonly slope: Float64Array;
  private readonly dual: LagrangianDual;
  private readonly rule: StepRule;
  private readonly sign: Int8Array;
  private readonly direction: Float64Array;
  private readonly moving: Int32Array;
  private readonly isMoving: Uint8Array;
  private movingCount = 0;
  private failures = 0;
  /** Whether the dual's subgradient belongs to a finite value, and no step has used it. */
  private hasSubgradient = false;

  constructor(dual: LagrangianDual, rule: Partial<StepRule> = {}) {
    const { multipliers, sign } = dual;
    const { length } = multipliers;
    this.dual = dual;
    this.rule = { ...STEP_RULE, ...rule };
    this.share = this.rule.firstShare;
    this.sign = typeof sign === "number" ? new Int8Array(length).fill(sign) : Int8Array.from(sign);
    this.best = multipliers.slice();
    this.slope = new Float64Array(length);
    this.direction = dual.precondition ? new Float64Array(length) : this.slope;
    this.moving = new Int32Array(length);
    this.isMoving = new Uint8Array(length);
  }

  /** Forgets the best value and the direction, for a dual that has changed. The step's share stays. */
  reset(): void {
    this.value = -Infinity;
    this.failures = 0;
    this.forgetDirection();
  }

  /**
   * Evaluates the dual up to `steps` times, with a yield after every `stride`, and goes on from the last call. `target`
   * gives the value to aim at, usually the best known solution's. It ends early there, at a maximum, or once settled.
   */
  *run(steps: number, target: () => number, stride = 1): Work {
    const { growth, decay, patience, leastShare, fromBest } = this.rule;
    for (let step = 1; step <= steps; step++) {
      if (this.hasSubgradient) {
        if (fromBest) this.dual.multipliers.set(this.best);
        if (this.move(this.share * (target() - this.value)) === 0) return;
      }
      const before = this.value;
      const value = this.evaluate();
      if (value > before) {
        this.share = Math.min(2, this.share * growth);
        this.failures = 0;
      } else if (!this.hasSubgradient || ++this.failures % patience === 0) {
        this.share = Math.max(leastShare, this.share * decay);
        if (!(fromBest && this.hasSubgradient)) this.returnToBest();
        if (this.share === leastShare || before === -Infinity) return;
      }
      if (step % stride === 0) yield;
    }
  }

  /** The value at the present multipliers, which are kept if it is the highest. */
  evaluate(): number {
    const value = this.dual.evaluate();
    this.hasSubgradient = value > -Infinity;
    if (value > this.value) {
      this.value = value;
      this.best.set(this.dual.multipliers);
      this.dual.improved?.(value);
    }
    return value;
  }

  /** After `evaluate`: the step that would gain `rise` if the dual were linear. Returns its length, or 0 for none. */
  move(rise: number): number {
    const { dual, moving, slope, direction, sign } = this;
    const { multipliers } = dual;
    const { deflection } = this.rule;
    dual.addSubgradient(this);
    this.hasSubgradient = false;
    let squaredNorm = this.dropIdle();
    if (dual.precondition) {
      dual.precondition(slope, direction);
      squaredNorm = 0;
      for (let i = 0; i < slope.length; i++) {
        this.add(i, 0);
        squaredNorm += slope[i] * direction[i];
      }
    }
    const length = squaredNorm > 0 && rise > 0 ? rise / squaredNorm : 0;
    for (let k = 0, count = this.movingCount; k < count; k++) {
      const i = moving[k];
      let change = length * direction[i];
      if (sign[i] * (multipliers[i] + change) < 0) change = -multipliers[i];
      multipliers[i] += change;
      slope[i] *= deflection;
      dual.moved?.(i, change);
    }
    return length;
  }

  /** Adds to one entry of the subgradient. */
  add(index: number, amount: number): void {
    this.slope[index] += amount;
    if (this.isMoving[index]) return;
    this.isMoving[index] = 1;
    this.moving[this.movingCount++] = index;
  }

  returnToBest(): void {
    this.dual.multipliers.set(this.best);
    this.forgetDirection();
  }

  private forgetDirection(): void {
    this.slope.fill(0);
    this.isMoving.fill(0);
    this.movingCount = 0;
    this.hasSubgradient = false;
  }

  /** Stops the multipliers that are pressed against 0 or whose slope has faded, and returns the others' ‖slope‖². */
  private dropIdle(): number {
    const { moving, slope, isMoving, sign } = this;
    const { multipliers } = this.dual;
    const { negligibleSlope } = this.rule;
    let kept = 0;
    let squaredNorm = 0;
    for (let k = 0, count = this.movingCount; k < count; k++) {
      const i = moving[k];
      if (Math.abs(slope[i]) > negligibleSlope && (multipliers[i] !== 0 || sign[i] * slope[i] >= 0)) {
        moving[kept++] = i;
        squaredNorm += slope[i] * slope[i];
      } else {
        slope[i] = 0;
        isMoving[i] = 0;
      }
    }
    this.movingCount = kept;
    return squaredNorm;
  }
}
