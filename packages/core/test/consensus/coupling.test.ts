import { Random } from "@tree-admm/core";
import { expect, test } from "vitest";
import { ByteWriter } from "../../src/consensus/bytes.js";
import { LockstepCoupling, ReflectingCoupling } from "../../src/consensus/coupling.js";

const RING = [0, 1, 2, 3, 4].map((i) => [(i + 1) % 5, (i + 4) % 5]);
const TARGETS = [3, -1, 0.5, 7, 2];

/** Agent i minimises ½ (x − target)² in the last of `size` variables, so all must end at the mean target. */
function agree(create, { rounds, size = 1, arrives = () => true }) {
  const points = TARGETS.map(() => new Float64Array(size));
  const couplings = points.map((start) => create(start.slice(), [0.7, 0.7]));
  const linearTerm = new Float64Array(size);
  const out = new ByteWriter();
  for (let round = 0; round < rounds; round++) {
    const messages = couplings.flatMap((coupling, i) => {
      coupling.linearTerm(points[i], 1, linearTerm);
      points[i][size - 1] = (TARGETS[i] + linearTerm[size - 1]) / (1 + coupling.totalPenalty);
      coupling.publish(points[i]);
      return RING[i].map((to, link) => {
        coupling.write(link, out);
        // A message goes on after its values.
        out.real(0);
        return { to, link: 1 - link, bytes: out.take() };
      });
    });
    for (const { to, link, bytes } of messages.filter(arrives)) {
      couplings[to].read(link, new DataView(bytes.buffer, bytes.byteOffset), { begin: 0, end: bytes.length - 8 });
    }
  }
  return points.map((point) => point[size - 1]);
}

const lockstep = (resolution) => (start, penalties) => new LockstepCoupling(start, penalties, resolution);
const reflecting = (start, penalties) => new ReflectingCoupling(start, penalties);

test("lost messages do not bias the point that links with their own duals agree on", () => {
  const random = new Random(1);
  for (const x of agree(reflecting, { rounds: 600, arrives: () => random.next() > 0.5 })) expect(x).toBeCloseTo(2.3, 5);
});

test("changes that are held back do not bias it either", () => {
  for (const x of agree(lockstep(0.01), { rounds: 300 })) expect(Math.abs(x - 2.3)).toBeLessThan(0.02);
});

test("a change is found after a gap that two bytes cannot hold", () => {
  for (const x of agree(lockstep(0), { rounds: 40, size: 70_000 })) expect(x).toBeCloseTo(2.3, 3);
});
