import { hashBytes } from "../consensus/bytes.js";
import type { Transport } from "../consensus/contracts.js";
import { Random } from "../random.js";
import { type ConformanceCase, demand } from "./conformance.js";

/** Opens one transport for each list of agents, connected to each other and to no earlier ones. */
export type TransportFactory = (hosts: readonly (readonly number[])[]) => Transport[] | Promise<Transport[]>;

const HOSTS = [[0, 1], [2], [3, 4]];
const PATIENCE_MILLISECONDS = 20_000;
const GLANCE_MILLISECONDS = 20;

function noise(length: number, seed: number): Uint8Array {
  const random = new Random(seed);
  return new Uint8Array(length).map(() => random.below(256));
}

const describe = (to: number, bytes: Uint8Array): string => `${to}:${bytes.length}:${hashBytes(bytes)}`;

/** Sends the messages, and demands that each host gets those of its agents and no others. Repeats are allowed. */
async function carry(transports: Transport[], messages: [from: number, to: number, bytes: Uint8Array][]) {
  const hostOf = (agent: number): number => HOSTS.findIndex((agents) => agents.includes(agent));
  const expected = HOSTS.map(() => new Set<string>());
  for (const [from, to, bytes] of messages) {
    expected[hostOf(to)].add(describe(to, bytes));
    transports[hostOf(from)].send(from, to, bytes);
  }
  for (const transport of transports) transport.flush();
  const kept = HOSTS.map((): [number, Uint8Array][] => []);
  const missing = expected.map((all) => new Set(all));
  const deadline = performance.now() + PATIENCE_MILLISECONDS;
  while (missing.some(({ size }) => size > 0)) {
    demand(performance.now() < deadline, "some messages never arrived");
    for (const [host, transport] of transports.entries()) {
      if (missing[host].size > 0) await transport.wait(GLANCE_MILLISECONDS);
      transport.receive((to, bytes) => {
        demand(expected[host].has(describe(to, bytes)), `host ${host} got a message that was not sent to it`);
        missing[host].delete(describe(to, bytes));
        kept[host].push([to, bytes]);
      });
      transport.flush();
    }
  }
  const intact = kept.every((got, host) => got.every(([to, bytes]) => expected[host].has(describe(to, bytes))));
  demand(intact, "bytes changed after they were handed over");
}

/** What every transport must do on a healthy network. */
export function transportConformance(open: TransportFactory): ConformanceCase[] {
  const agents = HOSTS.flat();
  const cases: Record<string, (transports: Transport[]) => Promise<void>> = {
    "carries a message between any two agents, on one host or two": (transports) =>
      carry(
        transports,
        agents.flatMap((from) =>
          agents
            .filter((to) => to !== from)
            .map((to): [number, number, Uint8Array] => [from, to, noise(9, 5 * from + to)]),
        ),
      ),
    "carries one array to several agents, and leaves it unchanged": async (transports) => {
      const bytes = noise(100, 1);
      await carry(
        transports,
        agents.slice(1).map((to) => [0, to, bytes]),
      );
      demand(bytes.join() === noise(100, 1).join(), "the sender's array changed");
    },
    "carries just the viewed part of a larger buffer": (transports) =>
      carry(transports, [[0, 2, noise(64, 2).subarray(3, 20)]]),
    "carries a burst of messages of many lengths": (transports) =>
      carry(
        transports,
        Array.from({ length: 1000 }, (_, i) => [i % 2, 2 + (i % 3), noise(1 + (i % 97), i)]),
      ),
    "carries a message of over 1 MiB": (transports) => carry(transports, [[2, 3, noise(1_200_000, 3)]]),
    "ends a wait with false when nothing comes": async ([transport]) => {
      let tries = 0;
      while (await transport.wait(GLANCE_MILLISECONDS)) {
        transport.receive(() => demand(false, "a message came from nowhere"));
        demand(++tries < 10, "every wait says that something came");
      }
    },
    "keeps two runs apart": async (transports) => {
      const others = await open(HOSTS);
      try {
        await Promise.all([carry(transports, [[0, 2, noise(8, 4)]]), carry(others, [[0, 2, noise(8, 5)]])]);
      } finally {
        await Promise.all(others.map((transport) => transport.close()));
      }
    },
  };
  return Object.entries(cases).map(([name, check]) => ({
    name,
    async run() {
      const transports = await open(HOSTS);
      try {
        await check(transports);
      } finally {
        await Promise.all(transports.map((transport) => transport.close()));
      }
    },
  }));
}
