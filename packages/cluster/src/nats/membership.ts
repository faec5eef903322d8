import type { HostAnswer } from "./protocol.js";

/** A host that has been silent for this many seconds loses its slot as soon as another can take it. */
const LEASE = 2;

export interface Host {
  answer: HostAnswer;
  /** Seconds since its last answer. */
  silence: number;
  /** The slot that it has lost in this silence. */
  displacedFrom?: Slot;
}

/** A piece of a run that one host does: a group of agents, or one worker's restarts. */
export interface Slot {
  /** For the log. */
  readonly label: string;
  /** The number under which its topics are stored, if that is not its place in the list. */
  readonly mailbox?: number;
  suits(answer: HostAnswer): boolean;
  holder?: Host;
  /** In place of the usual one. */
  lease?: number;
  /** It needs no host any more. */
  closed?: boolean;
}

const isPresent = (host: Host | undefined, lease = LEASE): boolean =>
  host !== undefined && host.silence < lease && !host.answer.failure;

export const isVacant = ({ closed, holder, lease }: Slot): boolean => !closed && !isPresent(holder, lease);

/** The hosts that a coordinator knows, and their leases on its slots. It does no I/O. */
export class Membership {
  slots: readonly Slot[] = [];
  private readonly hosts = new Map<string, Host>();

  receive(answer: HostAnswer): void {
    const host = this.hosts.get(answer.host);
    // It was only busy. Its successor will be too, and they must not go on displacing each other.
    if (host?.displacedFrom && !answer.failure) host.displacedFrom.lease = 2 * (host.displacedFrom.lease ?? LEASE);
    if (host) Object.assign(host, { answer, silence: 0, displacedFrom: undefined });
    else this.hosts.set(answer.host, { answer, silence: 0 });
  }

  age(seconds: number): void {
    for (const host of this.hosts.values()) host.silence += seconds;
  }

  /** In the order in which they first answered. */
  present(): Host[] {
    return [...this.hosts.values()].filter((host) => isPresent(host));
  }

  /** Gives vacant slots to idle hosts, and returns those slots. */
  fill(): Slot[] {
    return this.slots.filter(isVacant).filter((slot) => {
      const isIdle = (host: Host): boolean => this.slots.every(({ closed, holder }) => closed || holder !== host);
      const taker = this.present().find((host) => isIdle(host) && slot.suits(host.answer));
      if (!taker) return false;
      if (slot.holder) slot.holder.displacedFrom = slot;
      slot.holder = taker;
      return true;
    });
  }

  holders(): (string | null)[] {
    return this.slots.map(({ closed, holder }) => (closed || !holder ? null : holder.answer.host));
  }

  /** The messages that all hosts have dropped. */
  dropped(): number {
    return [...this.hosts.values()].reduce((sum, { answer }) => sum + answer.dropped, 0);
  }
}
