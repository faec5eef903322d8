import { InputError } from "../errors.js";
import { Random } from "../random.js";
import type { Transport } from "./contracts.js";

/** What a simulated network does to each message. */
export interface Faults {
  /** The chances that it is lost, that it comes twice, and that one of its bytes is changed. */
  readonly loss?: number;
  readonly repetition?: number;
  readonly corruption?: number;
  /** It is late by 0 up to this many rounds, which also reorders messages. */
  readonly delay?: number;
  readonly seed?: number;
}

interface Delivery {
  readonly to: number;
  readonly bytes: Uint8Array;
}

const LONGEST_DELAY = 1000;

function checkFaults({ loss = 0, repetition = 0, corruption = 0, delay = 0 }: Faults): void {
  for (const [key, chance] of Object.entries({ loss, repetition, corruption })) {
    if (!(chance >= 0 && chance < 1)) throw new InputError(`must be at least 0 and below 1, not ${chance}`, key);
  }
  if (!Number.isInteger(delay) || delay < 0 || delay > LONGEST_DELAY) {
    throw new InputError(`must be a whole number from 0 to ${LONGEST_DELAY}, not ${delay}`, "delay");
  }
}

/**
 * One transport for each list of agents, all in this thread. It is deterministic: a host's clock is the number of
 * times that it has received.
 */
export function inProcessTransports(hosts: readonly (readonly number[])[], faults: Faults = {}): Transport[] {
  checkFaults(faults);
  const { loss = 0, repetition = 0, corruption = 0, delay = 0, seed = 1 } = faults;
  const random = new Random(seed);
  const happens = (chance: number): boolean => chance > 0 && random.next() < chance;
  const mailboxes = hosts.map(() => ({ due: Array.from({ length: delay + 1 }, (): Delivery[] => []), wake: () => {} }));
  const mailboxOf = new Map(hosts.flatMap((agents, host) => agents.map((agent) => [agent, mailboxes[host]])));
  const post = (to: number, original: Uint8Array): void => {
    if (happens(loss)) return;
    const bytes = happens(corruption) ? original.slice() : original;
    if (bytes !== original) bytes[random.below(bytes.length)] ^= 1 + random.below(255);
    mailboxOf.get(to)?.due[delay > 0 ? random.below(delay + 1) : 0].push({ to, bytes });
  };
  return mailboxes.map((mailbox) => {
    const hasMessages = (): boolean => mailbox.due.some((envelopes) => envelopes.length > 0);
    return {
      send(_from, to, bytes) {
        post(to, bytes);
        if (happens(repetition)) post(to, bytes);
      },
      flush() {
        for (const { wake } of mailboxes) wake();
      },
      receive(deliver) {
        mailbox.due.push([]);
        for (const { to, bytes } of mailbox.due.shift() ?? []) deliver(to, bytes);
      },
      async wait(milliseconds) {
        if (hasMessages() || hosts.length === 1) return hasMessages();
        return new Promise((resolve) => {
          const timer = setTimeout(resolve, milliseconds, false);
          mailbox.wake = () => {
            if (!hasMessages()) return;
            clearTimeout(timer);
            resolve(true);
          };
        });
      },
      async close() {},
    };
  });
}
