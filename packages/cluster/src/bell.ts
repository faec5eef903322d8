/** The longest delay that a timer can hold. */
const LONGEST_WAIT = 2 ** 31 - 1;

/** Lets a loop sleep until something has happened. A ring that nobody waits for is lost, so test before waiting. */
export class Bell {
  private readonly sleepers = new Set<() => void>();

  ring(): void {
    for (const wake of this.sleepers) wake();
  }

  /** Resolves at the next ring, when the time is up, or when the signal aborts. */
  wait(seconds = Infinity, signal?: AbortSignal): Promise<void> {
    if (signal?.aborted) return Promise.resolve();
    return new Promise((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        signal?.removeEventListener("abort", wake);
        this.sleepers.delete(wake);
        resolve();
      };
      const timer = seconds < Infinity ? setTimeout(wake, Math.min(1e3 * seconds, LONGEST_WAIT)) : undefined;
      signal?.addEventListener("abort", wake);
      this.sleepers.add(wake);
    });
  }
}

/** Seconds on a clock that never goes back. */
export const now = (): number => performance.now() / 1e3;
