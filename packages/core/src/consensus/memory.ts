import { InputError } from "../errors.js";
import type { Agent } from "./agent.js";

interface Host {
  readonly process?: { availableMemory?(): number };
}

/** For hosts that do not tell, such as a browser. */
const ASSUMED_BYTES = 8e9;

const gigabytes = (bytes: number): string => `${Number((bytes / 1e9).toPrecision(2))} GB`;

/** Refuses agents whose state will not fit, before they allocate it. `count` includes those on other threads. */
export function checkMemory(agents: readonly Agent[], count = agents.length): void {
  const needed = (count / agents.length) * agents.reduce((sum, { memory }) => sum + memory, 0);
  const available = (globalThis as Host).process?.availableMemory?.() ?? ASSUMED_BYTES;
  if (!(needed > available)) return;
  throw new InputError(
    `these ${count} agents need about ${gigabytes(needed)} of memory, and ${gigabytes(available)} are free; ` +
      "form fewer agents, spread them over hosts, or take the default formulation",
  );
}
