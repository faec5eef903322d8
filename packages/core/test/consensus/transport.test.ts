import { inProcessTransports } from "@tree-admm/core/consensus";
import { transportConformance } from "@tree-admm/core/testing";
import { describe, expect, test } from "vitest";

describe.each([
  ["healthy", {}],
  ["slow and repeating", { delay: 4, repetition: 0.3 }],
])("the in-process transport, %s", (_, faults) => {
  for (const { name, run } of transportConformance((hosts) => inProcessTransports(hosts, faults))) test(name, run);
});

test("the suite catches a transport that damages messages", async () => {
  const [first] = transportConformance((hosts) => inProcessTransports(hosts, { corruption: 0.5 }));
  await expect(first.run()).rejects.toThrow("not sent to it");
});

test("the suite catches a transport that reuses its buffer", async () => {
  const buffer = new Uint8Array(9);
  const reusing = (transport) => ({
    ...transport,
    receive: (deliver) =>
      transport.receive((to, bytes) => {
        buffer.set(bytes);
        deliver(to, buffer);
      }),
  });
  const [first] = transportConformance((hosts) => inProcessTransports(hosts).map(reusing));
  await expect(first.run()).rejects.toThrow("bytes changed");
});

function arrivals(faults) {
  const [transport] = inProcessTransports([[0, 1]], faults);
  for (let i = 0; i < 5000; i++) transport.send(0, 1, new Uint8Array(1));
  return Array.from({ length: 8 }, () => {
    let count = 0;
    transport.receive(() => count++);
    return count;
  });
}

test("faults come at the stated rates, and the seed decides them", () => {
  const faults = { loss: 0.2, delay: 3, seed: 5 };
  const counts = arrivals(faults);
  for (const count of counts.slice(0, 4)) expect(Math.abs(count - 1000)).toBeLessThan(120);
  expect(counts.slice(4)).toEqual([0, 0, 0, 0]);
  expect(arrivals(faults)).toEqual(counts);
  expect(arrivals({ ...faults, seed: 6 })).not.toEqual(counts);
});

test.each([{ loss: 1 }, { repetition: -0.1 }, { delay: 1.5 }, { delay: 1e12 }])("refuses the faults %o", (faults) => {
  expect(() => inProcessTransports([[0]], faults)).toThrow(Object.keys(faults)[0]);
});
