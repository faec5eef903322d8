/** The moment at which a solve must stop. */
export class Deadline {
  private readonly end: number;

  constructor(seconds: number) {
    this.end = performance.now() + 1000 * seconds;
  }

  /** Seconds, possibly infinite. */
  get remaining(): number {
    return Math.max(0, (this.end - performance.now()) / 1000);
  }

  get passed(): boolean {
    return this.end < Infinity && performance.now() >= this.end;
  }
}
