import { readFileSync } from "node:fs";
import { check } from "@tree-admm/core";
import { feederFormats } from "@tree-admm/formats/feeders";
import { createModel, solve } from "@tree-admm/models";
import { describe, expect, it } from "vitest";

const format = feederFormats.find(({ name }) => name === "matpower");
const source = (text) => ({ name: "case.m", bytes: new Uint8Array(), text });
const read = (text, options = {}) => format.read(source(text), options);
const loss = (text) => check(createModel(read(text))).objective;
const EXAMPLE = readFileSync(new URL("../../../../examples/feeder.m", import.meta.url), "utf8");

const CASE = `function net = three
net.baseMVA = 50/5;  % 'quoted' in a comment
%{
net.baseMVA = 1;
%}
net.bus = [
  7, 1, 2^-1 -1/4 0.1 2 1 1 0 12/sqrt(4) 1 Inf 0.9
  40 3 0 0 0 0 1 1 30 6 1 1 1; 9 2 3 - 1 ...
     1 0 0 1 1 0 6 1 1.1 0
];
net.gen = [40 5 5 0 0 1.02 1 1; 9 0.5 0 0 0 1.01 1 1; 9 0.25 0 0 0 1.01 1 1; 7 9 9 0 0 1 1 0; 7 0.1 0.05 0 0 1 1 1];
net.branch = [
  40 7 .01 2e-2 0.001 5 0 0 0.98 3 1
  7 9 0.01 0.02 0 0 0 0 0 0 0
];
`;

it("reads expressions, any bus numbers and several generators on a bus", () => {
  expect(format.detect(source(CASE))).toBe(true);
  expect(read(CASE)).toEqual({
    formatVersion: 1,
    model: "radial",
    name: "three",
    baseMVA: 10,
    sources: [40],
    buses: [
      {
        id: 7,
        p: expect.closeTo(0.04, 12),
        q: expect.closeTo(-0.03, 12),
        pGen: 0.01,
        qGen: 0.005,
        g: 0.01,
        b: 0.2,
        vMin: 0.9,
        baseKV: 6,
      },
      { id: 40, baseKV: 6, p: 0, q: 0, vMin: 1, vMax: 1, vSet: 1.02, angle: 30 },
      {
        id: 9,
        baseKV: 6,
        p: expect.closeTo(0.125, 12),
        q: 0.1,
        vMax: 1.1,
        vSet: 1.01,
        pGen: expect.any(Number),
        qMin: 0,
        qMax: 0,
      },
    ],
    branches: [
      { from: 40, to: 7, r: 0.01, x: 0.02, b: 0.001, sMax: 0.5, tap: 0.98, shift: 3, closed: true },
      { from: 7, to: 9, r: 0.01, x: 0.02, closed: false },
    ],
  });
});

it("applies trailing conversions in order, and copies on assignment", () => {
  const { branches } = read(`${CASE}[F, T, R, ...\n X] = idx_brch; old = net.branch; pf = 0.6;
    net.branch(:, [R X]) = net.branch(:, [R, X]) / -2^2 * -1; net.branch(2:end, X) = old(1, R) * sin(acos(pf));\nend`);
  expect(branches.map(({ r, x }) => [r, x])).toEqual([
    [0.0025, 0.005],
    [0.0025, expect.closeTo(0.008, 12)],
  ]);
});

it("gives the same kW on any base", () => {
  expect(loss(EXAMPLE.replace("baseMVA = 10", "baseMVA = 250")) / loss(EXAMPLE)).toBeCloseTo(1, 10);
});

it("names isolated buses and leaves their branches open", () => {
  const warnings = [];
  const instance = read(`${CASE}net.bus(3, 2) = 4; net.branch(2, 11) = 1;`, { warn: (text) => warnings.push(text) });
  expect(warnings).toEqual([expect.stringMatching(/isolated.*"9"/)]);
  expect(check(createModel(instance)).details.voltages[2]).toBeNull();
});

it.each([
  ["net = scale_load(2, net);", 'line 16: the statement that begins with "net" could change the data'],
  ["if true\nend", 'line 16: the statement that begins with "if"'],
  ["system('ls')", 'line 16: the statement that begins with "system"'],
  ["net.bus(:, 3) = rand(3, 1);", 'line 16: "rand" is neither set above nor a function'],
  ["net.branch(2, :) = [];", "line 16: the two sides of = differ in size"],
  ["net.bus(4, 3) = 1;", "line 16: the index 4 is not a whole number from 1 to 3"],
  ["net.bus = net.bus';", "line 16: expected the statement's end"],
  ["x = net.bus * net.bus;", "line 16: matrix algebra is not supported"],
  ["x = [1 2\n3];", "line 17: this row has 1 cells, the first has 2"],
  ["x = [1 2", "line 16: expected the next cell or ], not the end of the file"],
  ["return\nnet.baseMVA = 1;", "line 17: expected the end of the file"],
  [`x = ${"(".repeat(1e4)}`, "nested more than 64 deep"],
  ["net.bus(1, 3) = sqrt(-1);", "line 7, net.bus row 1: PD must be a finite number"],
  ["net.branch(2, 2) = 8;", "line 14, net.branch row 2: T_BUS names bus 8"],
  ["net.dcline = [7 9 1];", "does not cover DC lines"],
])("refuses statement %#", (statement, message) => {
  expect(() => read(CASE + statement)).toThrow(message);
});

it("writes back the status cells and nothing else", async () => {
  const result = await solve(read(EXAMPLE));
  const written = format.writeBack(source(EXAMPLE), result);
  expect(loss(written)).toBe(result.objective);
  expect(result.objective).toBeLessThan(0.9 * loss(EXAMPLE));
  expect([...written].filter((character, i) => character !== EXAMPLE[i])).toHaveLength(result.details.operations);
  expect(() => format.writeBack(source(CASE), result)).toThrow("the result is not for this file");
});

it("overrides a status that a statement sets", async () => {
  const meshed = `${EXAMPLE}mpc.branch(:, BR_STATUS) = 1; % all\nend\n`;
  const result = await solve(read(meshed));
  expect(loss(format.writeBack(source(meshed), result))).toBe(result.objective);
});

describe("what a case may hold besides", () => {
  const readWith = (statements) => {
    const warnings = [];
    return { ...read(CASE + statements, { warn: (text) => warnings.push(text) }), warnings };
  };

  it("takes the last of several set points", () => {
    const { buses, warnings } = readWith("net.gen(3, 6) = 1.03;");
    expect([buses[2].vSet, warnings]).toEqual([1.03, [expect.stringMatching(/several set points: "9"/)]]);
  });

  it("passes over cell arrays and costs, and names the tables that it leaves out", () => {
    expect(readWith("net.zones = {'a' 1; 'b' [2 3]}; net.gencost = [2 0 0];")).toEqual({ ...read(CASE), warnings: [] });
    expect(readWith("net.load3p = [1 11 1 500];").warnings).toEqual([expect.stringContaining('"net.load3p"')]);
  });

  it("reads switches as branches, and writes their states back", async () => {
    const text = `${CASE}net.branch(2, 3) = 0.5; net.switch = [40 9 0 0 0 20 1];`
      .replaceAll("1.01", "1.02")
      .replace("9 2 3", "9 1 3");
    const instance = { ...read(text), locked: [2] };
    expect(instance.branches[2]).toEqual({ from: 40, to: 9, name: "switch 1", r: 0, x: 0, sMax: 2, closed: false });
    const result = await solve(instance, { ignoreLimits: true });
    expect(format.writeBack(source(text), result)).toBe(text.replace("0 0 0 20", "0 0 1 20"));
  });

  it("tells how to convert a case of version 1", () => {
    expect(() => read("function [baseMVA, bus, gen, branch] = old\nbaseMVA = 1;")).toThrow(/version 1.*savecase/);
  });
});

it.each([
  ["5 6 7", { sMax: 0.7 }],
  ["5 6 0", { sMax: 0.6 }],
  ["5 5 5", undefined],
])("takes the emergency rating from the rates %s", (rates, emergency) => {
  expect(read(CASE.replace("0.001 5 0 0", `0.001 ${rates}`)).branches[0].emergency).toEqual(emergency);
});
