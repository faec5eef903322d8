import { demand } from "./conformance.js";

const WARM_UP = 0.1;
/** Bytes. Without a collector to call, garbage that has not been swept yet counts too. */
const ALLOWED_GROWTH = { collected: 2 ** 20, uncollected: 2 ** 26 };

interface RuntimeGlobals {
  readonly gc?: () => void;
  readonly process?: { memoryUsage(): { heapUsed: number; external: number } };
  readonly performance?: { readonly memory?: { readonly usedJSHeapSize: number } };
}

/** The heap, buffers and WebAssembly memories together, in bytes. */
function memoryInUse(host: RuntimeGlobals): number {
  // Buffers are freed only by the collection after the one that finds them dead.
  host.gc?.();
  host.gc?.();
  const usage = host.process?.memoryUsage();
  const bytes = usage ? usage.heapUsed + usage.external : host.performance?.memory?.usedJSHeapSize;
  demand(bytes !== undefined, "this host does not tell how much memory is in use");
  return bytes;
}

/** Warms up, and demands that doing the work `times` times more leaves no more memory in use. */
export function demandSteadyMemory(times: number, work: () => void): void {
  const host = globalThis as RuntimeGlobals;
  const memoryAfter = (rounds: number): number => {
    for (let round = 0; round < rounds; round++) work();
    return memoryInUse(host);
  };
  const before = memoryAfter(WARM_UP * times);
  const growth = memoryAfter(times) - before;
  const allowed = host.gc ? ALLOWED_GROWTH.collected : ALLOWED_GROWTH.uncollected;
  demand(growth <= allowed, `memory grew by ${growth} bytes in ${times} rounds`);
}
