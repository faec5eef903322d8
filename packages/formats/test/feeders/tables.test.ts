import { check, InputError } from "@tree-admm/core";
import { createSource } from "@tree-admm/formats";
import { createModel } from "@tree-admm/models";
import { expect, it } from "vitest";
import { open, read, refusal, workbook } from "../support.js";

const ONE = `Line,From bus,To bus,R (ohm),X (ohm),P (kW),Q (kvar),Status
L1,1,2,2,1,300,100,closed
L2,2,3,1,3,200,50,closed
T1,1,3,4,4,,,open
`;
const LINES = [
  ["from", "to", "r_ohm", "x_ohm"],
  [1, 2, 2, 1],
  [2, 3, 1, 3],
  [1, 3, 4, 4],
];
const BUSES = [
  ["Bus", "Type", "Pd (MW)", "Qd (Mvar)"],
  [1, "slack", 0, 0],
  [2, "PQ", 0.3, 0.1],
  [3, "PQ", 0.2, 0.05],
];
const csv = (rows) => `${rows.join("\n")}\n`;

/** The loss in kW of that feeder at 10 kV, by DistFlow's recursion in ohms, MW and kV. */
function lossByDistFlow() {
  let [first, second] = [0, 0];
  for (let round = 0; round < 100; round++) {
    const [p2, q2] = [0.2 + 1 * second, 0.05 + 3 * second];
    const [p1, q1] = [0.3 + p2 + 2 * first, 0.1 + q2 + 1 * first];
    first = (p1 ** 2 + q1 ** 2) / 100;
    second = (p2 ** 2 + q2 ** 2) / (100 - 2 * (2 * p1 + q1) + 5 * first);
  }
  return 1e3 * (2 * first + second);
}

it.each([
  ["one table", ONE],
  ["a unit in two words", ONE.replace("kW", "k W")],
  [
    "other names",
    "Sending end,Receiving end,Resistance (Ω),Reactance (Ω),Real power load (kW),Reactive load (kVAr)\n1,2,2,1,300,100\n2,3,1,3,200,50\n1,3,4,4,-,-\n",
  ],
  [
    "ohms per km",
    "from,to,length (m),r_ohm_per_km,x_ohm_per_km,p_kw,q_kvar\n1,2,500,4,2,300,100\n2,3,2000,0.5,1.5,200,50\n1,3,1000,4,4,200,50\n",
  ],
  ["one table below the other", `Buses\n${csv(BUSES)}\nLines\n${csv(LINES)}`],
  ["two sheets", workbook({ Buses: BUSES, Lines: LINES })],
  ["two files", csv(LINES), csv(BUSES)],
])("reads a feeder from %s", async (_, content, buses = undefined) => {
  const instance = await read(content, { baseKv: 10, buses: buses && (await createSource("", buses)) });
  expect(instance).toMatchObject({ sources: ["1"], branches: [{ closed: true }, { closed: true }, { closed: false }] });
  expect(check(createModel(instance)).objective).toBeCloseTo(lossByDistFlow(), 6);
});

it("converts ratings, and finds several sources", async () => {
  const content = "from,to,R (ohm),X (ohm),P (kW),Q (kvar),Imax (A)\nA,1,1,1,5,0,100\nB,2,1,1,5,0,\n1,2,1,1,,,\n";
  const { sources, branches } = await read(content, { baseKv: 10 });
  expect(sources).toEqual(["A", "B"]);
  expect(branches.map(({ closed }) => closed)).toEqual([true, true, false]);
  expect(branches[0].iMax).toBeCloseTo(Math.sqrt(3), 12);
  expect((await read(content, { baseKv: 10, sourceBus: ["B"] })).sources).toEqual(["B"]);
});

it("stays a plain graph without a voltage, and says so", async () => {
  const { instance, warnings } = await open(ONE);
  expect(instance.model).toBe("hop");
  expect(warnings[0]).toMatch(/--base-kv/);
  expect(await refusal(ONE, { model: "radial" })).toMatch(/give --base-kv/);
});

it.each([
  [ONE.replace("R (ohm)", "R (p.u.)"), /the unit of "R \(p.u.\)"/],
  [ONE.replace("open", "ajar"), /line 4: the status must be closed or open/],
  [ONE.replace(",,,open", ",7,7,open"), /line 4: bus "3" has another load/],
  [ONE.replace("2,3,1,3", "2,3,,3"), /line 3: "R \(ohm\)" is empty/],
  [csv(LINES), /found no loads/],
  [csv([...BUSES, [9, "PQ", 1, 1], ...LINES]), /line 5: no line ends at bus "9"/],
  [csv([...BUSES, ...LINES]).replace("PQ", "PV"), /line 3: a table cannot hold a PV bus/],
])("refuses fault %#", async (content, message) => {
  expect(await refusal(content, { baseKv: 10 })).toMatch(message);
});

it("answers any cell that is missing or mistyped with a feeder or an InputError", async () => {
  const cells = (ONE + csv(BUSES)).split(/([,\n])/);
  const outcomes = new Set();
  for (const token of ["", "x", "-1", "\n", "1e999"]) {
    for (let i = 0; i < cells.length; i++) {
      const outcome = await read(cells.with(i, token).join(""), { baseKv: 10 }).catch((error) => error);
      outcomes.add(outcome instanceof InputError ? "refused" : (outcome.model ?? outcome));
    }
  }
  expect(outcomes).toEqual(new Set(["radial", "refused"]));
});

it("reads emergency ratings and priorities", async () => {
  const table = `From,To,R (ohm),X (ohm),Load priority,P (kW),Q (kvar),Emergency rating (MVA),Rating (MVA)
1,2,2,1,4,300,100,3,2
2,3,1,3,,200,50,,2
`;
  const { buses, branches } = await read(table, { baseKv: 10 });
  expect(buses.map(({ priority }) => priority)).toEqual([undefined, 4, undefined]);
  expect(branches.map(({ sMax, emergency }) => [sMax, emergency])).toEqual([
    [2, { sMax: 3 }],
    [2, undefined],
  ]);
});
