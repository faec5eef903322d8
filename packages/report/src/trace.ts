import type { Progress } from "@tree-admm/core";

const MOST_EVENTS = 2000;
const WATCHED = ["iteration", "objective", "bound", "disagreement"] as const;

/** Collects a run's progress for a report. However long the run, it keeps an even sample of bounded size. */
export class TraceRecorder {
  private kept: Progress[] = [];
  private last: Progress | undefined;
  private seen = 0;
  private stride = 1;

  record(progress: Progress): void {
    const { last } = this;
    if (last && WATCHED.every((key) => last[key] === progress[key])) return;
    this.last = progress;
    if (this.seen++ % this.stride === 0) this.kept.push(progress);
    if (this.kept.length < MOST_EVENTS) return;
    this.kept = this.kept.filter((_, i) => i % 2 === 0);
    this.stride *= 2;
  }

  /** The sample, with the first and the latest event. */
  get events(): Progress[] {
    return this.last && this.last !== this.kept.at(-1) ? [...this.kept, this.last] : [...this.kept];
  }
}
