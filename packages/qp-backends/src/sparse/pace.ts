/** Long work that yields about every millisecond, and its result. */
export type Steps<Result = void> = Generator<void, Result, void>;

/** About a millisecond of multiplications on sparse data. */
const WORK_PER_YIELD = 500_000;

/** Counts work, to tell when a yield is due. */
export class WorkCounter {
  private work = 0;

  due(work: number): boolean {
    this.work += work;
    if (this.work < WORK_PER_YIELD) return false;
    this.work = 0;
    return true;
  }
}
