/** Lets signals, timers and messages through. A timer would idle for a millisecond, so Node's own way is preferred. */
export function pause(): Promise<void> {
  const { setImmediate = setTimeout } = globalThis as { setImmediate?: (resume: () => void) => unknown };
  return new Promise((resume) => setImmediate(resume));
}
