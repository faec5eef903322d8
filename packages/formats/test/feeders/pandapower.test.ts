import { check } from "@tree-admm/core";
import { feederFormats } from "@tree-admm/formats/feeders";
import { createModel, solve } from "@tree-admm/models";
import { describe, expect, it } from "vitest";

const format = feederFormats.find(({ name }) => name === "pandapower");
const source = (text) => ({ name: "net.json", bytes: new Uint8Array(), text });

function frame(rows) {
  const columns = [...new Set(rows.flatMap(Object.keys))].filter((column) => column !== "index");
  const data = rows.map((row) => columns.map((column) => row[column] ?? null));
  return {
    _class: "DataFrame",
    _object: JSON.stringify({ columns, index: rows.map((row, i) => row.index ?? i), data }),
  };
}

const LAYOUTS = {
  new: (net) => JSON.stringify({ _class: "pandapowerNet", _object: net }, null, 2).replace('"NaN"', "NaN"),
  old: (net) => JSON.stringify({ _class: "pandapowerNet", _object: JSON.stringify(net) }).replaceAll("ü", "\\u00fc"),
  bare: (net) => JSON.stringify(net),
};

function file({ user_pf_options, ...tables }, layout = "new") {
  const frames = Object.entries(tables).map(([name, rows]) => [name, frame(rows)]);
  return LAYOUTS[layout]({
    sn_mva: 2,
    f_hz: 50,
    std_types: { x: "NaN" },
    user_pf_options,
    ...Object.fromEntries(frames),
  });
}

const read = (text, options = {}) => format.read(source(text), options);
const checked = async (text) => check(createModel(await read(text)));
async function warningsOf(tables) {
  const warnings = [];
  await read(file(tables), { warn: (message) => warnings.push(message) });
  return warnings;
}
const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));
const line = (index, from_bus, to_bus, length_km, in_service = true) => ({
  ...{ index, from_bus, to_bus, length_km, in_service },
  ...{ r_ohm_per_km: 0.4, x_ohm_per_km: 0.2, c_nf_per_km: 300, max_i_ka: 0.2 },
});
const TRAFO = {
  ...{ hv_bus: 9, lv_bus: 1, sn_mva: 10, vn_hv_kv: 110, vn_lv_kv: 21, vk_percent: 10, vkr_percent: 1 },
  ...{
    pfe_kw: 20,
    i0_percent: 2,
    shift_degree: 150,
    tap_side: "hv",
    tap_neutral: 0,
    tap_pos: 2,
    tap_step_percent: 1.5,
  },
};
const SUBSTATION = {
  bus: [
    { index: 9, vn_kv: 110 },
    { index: 1, vn_kv: 20, name: 'Mühle "A", [1]' },
  ],
  ext_grid: [{ bus: 9, vm_pu: 1.01 }],
  trafo: [TRAFO],
};
const TOWN = {
  ...SUBSTATION,
  bus: [...SUBSTATION.bus, ...[5, 3, 4].map((index) => ({ index, vn_kv: 20 }))],
  load: [
    { bus: 5, p_mw: 2, q_mvar: 1, scaling: 0.5 },
    { bus: 3, p_mw: 2, q_mvar: 0.4 },
    { bus: 3, p_mw: 9, in_service: false },
  ],
  sgen: [{ bus: 3, p_mw: 0.5, q_mvar: 0 }],
  line: [line(8, 1, 5, 6), line(2, 5, 3, 9), line(4, 4, 3, 2)],
  switch: [
    { index: 6, bus: 3, element: 2, et: "l", closed: true, name: "Süd" },
    { index: 2, bus: 4, element: 4, et: "l", closed: false },
    { index: 3, bus: 1, element: 4, et: "b", closed: true },
    { index: 4, bus: 9, element: 0, et: "t", closed: true },
  ],
};

it("reads loads, lines and switches of every kind", async () => {
  const { buses, branches, sources } = await read(file(TOWN));
  expect(sources).toEqual([9]);
  expect(buses.map(({ id, p, q }) => [id, p, q])).toEqual([
    [9, 0, 0],
    [1, 0, 0],
    [5, 0.5, 0.25],
    [3, 0.75, 0.2],
    [4, 0, 0],
  ]);
  expect(branches.map(({ name, closed, switchable = true, opensAt }) => [name, closed, switchable, opensAt])).toEqual([
    ["line 8", true, false, undefined],
    ["line 2, switch 6 (Süd)", true, true, "to"],
    ["line 4, switch 2", false, true, "from"],
    ["trafo 0, switch 4", true, true, "from"],
    ["switch 3", true, true, undefined],
  ]);
  const { r, b, iMax } = branches[0];
  expect([r, b, iMax]).toEqual(
    [2.4 / 200, 100 * Math.PI * 1.8e-6 * 200, 2 * Math.sqrt(3)].map((x) => expect.closeTo(x, 12)),
  );
});

it("gives an idle transformer the voltage and the loss of its T model", async () => {
  // In units of its rating: half of z = 0.01 + j·0.0995 feeds y = 0.002 − j·0.0199.
  const [r, x, g, b] = [0.005, Math.sqrt(0.0099) / 2, 0.002, -Math.sqrt(0.0004 - 0.002 ** 2)];
  const middle = 1.01 / 1.03 / Math.hypot(1 + r * g - x * b, r * b + x * g);
  const { objective, details } = await checked(file(SUBSTATION));
  expect(details.voltages[1]).toBeCloseTo((middle * 21) / 20, 9);
  expect(objective).toBeCloseTo(1e4 * middle ** 2 * (g + r * 0.0004), 7);
  const untapped = await read(file({ ...SUBSTATION, trafo: [{ ...TRAFO, tap_changer_type: null }] }));
  expect(untapped.branches[0].tap).toBeCloseTo(20 / 21, 12);
});

describe.each(Object.keys(LAYOUTS))("in the %s layout", (layout) => {
  const byService = {
    ...TOWN,
    switch: [],
    line: [...TOWN.line.slice(0, 2), line(4, 4, 3, 2, false), line(1, 1, 4, 1)],
  };
  const flipped = (rows, column, indices) =>
    rows.map((row) => (indices.includes(row.index) ? { ...row, [column]: !row[column] } : row));

  it.each([
    ["switches", TOWN, { switch: flipped(TOWN.switch, "closed", [6, 2]) }],
    ["in_service", byService, { line: flipped(byService.line, "in_service", [2, 4]) }],
  ])("writes back %s and nothing else", async (_, tables, changed) => {
    const text = file(tables, layout);
    expect(format.detect(source(text))).toBe(true);
    const result = await solve(await read(text));
    const written = format.writeBack(source(text), result);
    expect(written).toBe(file({ ...tables, ...changed }, layout));
    expect((await checked(written)).objective).toBe(result.objective);
  });
});

it("says what it leaves out of service", async () => {
  const warnings = [];
  const bus = [...TOWN.bus, { index: 7, vn_kv: 20, in_service: false }];
  const text = file({
    ...TOWN,
    bus,
    load: [{ bus: 7, p_mw: 1 }],
    line: [...TOWN.line, line(9, 1, 3, 1, false), line(10, 1, 7, 1)],
  });
  const result = await solve(await read(text, { warn: (message) => warnings.push(message) }));
  expect(warnings).toEqual([expect.stringContaining('"load 0"'), expect.stringContaining('"line 9"')]);
  expect(result.status).toBe("optimal");
});

it.each([
  [
    { svc: [{ in_service: false }, { name: "East", bus: 5, in_service: true }] },
    'does not cover these elements: "svc 1 (East)"',
  ],
  [{ load: [{ bus: 77, p_mw: 1 }] }, 'load 0: bus must be the index of a bus, not "77"'],
  [{ load: [{ bus: 5 }] }, "load 0: p_mw is missing"],
  [
    { trafo: [{ ...TRAFO, tap_dependency_table: true }] },
    "trafo 0: the radial model does not cover its tap_dependency_table",
  ],
  [{ switch: [{ bus: 1, element: 2, et: "l", closed: true }] }, "switch 0: its bus is at neither end of line 2"],
  [
    { impedance: [{ from_bus: 5, to_bus: 4, sn_mva: 1, rft_pu: 1, rtf_pu: 2, xft_pu: 1 }] },
    "rft_pu and rtf_pu to be equal",
  ],
  [{ ext_grid: [] }, "no external grid"],
])("refuses %j", async (change, message) => {
  await expect(read(file({ ...TOWN, ...change }))).rejects.toThrow(message);
});

describe("the further elements", () => {
  const busOf = async (tables, id = 1) =>
    (await read(file({ ...SUBSTATION, ...tables }))).buses.find((bus) => bus.id === id);

  it("sums motors, asymmetric loads and the shares of a load, and keeps generation apart", async () => {
    const tables = {
      motor: [{ bus: 1, pn_mech_mw: 0.9, loading_percent: 50, efficiency_percent: 90, cos_phi: 0.8, scaling: 2 }],
      asymmetric_load: [{ bus: 1, p_a_mw: 0.1, p_c_mw: 0.3, q_b_mvar: 0.05 }],
      asymmetric_sgen: [{ bus: 1, p_b_mw: 0.2 }],
      load: [{ bus: 1, p_mw: 2, q_mvar: 1, const_i_percent: 30, const_z_percent: 20 }],
    };
    const { p, q, pGen, pCurrent, qCurrent, g, b } = await busOf(tables);
    expect([p, q, pGen, pCurrent, qCurrent, g, b].map((value) => 2 * value)).toEqual(
      near([2.2, 1.3, 0.2, 0.6, 0.3, 0.4, -0.2]),
    );
    expect(await warningsOf({ ...SUBSTATION, ...tables })).toEqual([
      expect.stringMatching(/pandapower applies the loads' mean/),
      expect.stringMatching(/summed.*asymmetric_load 0/),
    ]);
    expect((await busOf({ ...tables, user_pf_options: { voltage_depend_loads: false } })).pCurrent).toBeUndefined();
  });

  it("gives a three-winding transformer the impedance of each pair of windings", async () => {
    const trafo3w = {
      ...{ hv_bus: 9, mv_bus: 1, lv_bus: 2, sn_hv_mva: 40, sn_mv_mva: 30, sn_lv_mva: 10 },
      ...{
        vn_hv_kv: 110,
        vn_mv_kv: 20,
        vn_lv_kv: 10,
        shift_lv_degree: 150,
        tap_side: "mv",
        tap_neutral: 0,
        tap_pos: 0,
      },
      ...{
        vk_hv_percent: 10,
        vk_mv_percent: 6,
        vk_lv_percent: 12,
        vkr_hv_percent: 0.3,
        vkr_mv_percent: 0.2,
        vkr_lv_percent: 1,
      },
    };
    const net = (more) =>
      file({
        ...SUBSTATION,
        trafo: [],
        bus: [...SUBSTATION.bus, { index: 2, vn_kv: 10 }],
        trafo3w: [{ ...trafo3w, ...more }],
      });
    const [hv, mv, lv] = (await read(net())).branches;
    const percent = (a, b, mva) => [Math.hypot(a.r + b.r, a.x + b.x), a.r + b.r].map((z) => (100 * z * mva) / 2);
    expect([percent(hv, mv, 30), percent(mv, lv, 10), percent(lv, hv, 10)].flat()).toEqual(
      near([10, 0.3, 6, 0.2, 12, 1]),
    );
    expect([mv.r < 0, lv.shift, lv.name]).toEqual([true, 150, "trafo3w 0 lv"]);
    for (const tap_at_star_point of [false, true]) {
      const { details } = await checked(net({ tap_pos: 2, tap_step_percent: 2.5, tap_at_star_point }));
      expect(details.voltages.slice(0, 3)).toEqual(near([1.01, 1.01 * 1.05, 1.01]));
    }
  });

  it("reads an impedance and an extended ward as the lines and the generator that they stand for", async () => {
    const bus = [...SUBSTATION.bus, { index: 2, vn_kv: 20 }];
    const equivalent = {
      impedance: [{ from_bus: 1, to_bus: 2, sn_mva: 10, rft_pu: 0.02, xft_pu: 0.01, rtf_pu: 0.02, xtf_pu: 0.01 }],
      xward: [{ bus: 2, ps_mw: 1, qs_mvar: 0.2, pz_mw: 0, qz_mvar: 0, r_ohm: 2, x_ohm: 1, vm_pu: 1.02 }],
    };
    const spelled = {
      bus: [...bus, { index: 3, vn_kv: 20 }],
      line: [line(0, 1, 2, 2), line(1, 2, 3, 5)].map((row) => ({ ...row, c_nf_per_km: 0 })),
      load: [{ bus: 2, p_mw: 1, q_mvar: 0.2 }],
      gen: [{ bus: 3, p_mw: 0, vm_pu: 1.02 }],
    };
    const truth = await checked(file({ ...SUBSTATION, ...spelled }));
    const { objective, details } = await checked(file({ ...SUBSTATION, bus, ...equivalent }));
    expect([objective, ...details.voltages]).toEqual(near([truth.objective, ...truth.details.voltages], 7));
  });

  it("rates each winding by its own voltage, and a branch by its switch", async () => {
    const ideal = { ...TRAFO, vn_hv_kv: 100, vn_lv_kv: 20, pfe_kw: 0, i0_percent: 0, tap_pos: 0 };
    const loaded = { ...SUBSTATION, trafo: [ideal], load: [{ bus: 1, p_mw: 8 }] };
    const { details } = await checked(file(loaded));
    expect(details.highestLoading.value).toBeCloseTo(0.8 / details.voltages[1], 9);
    const amperes = 8000 / details.voltages[1] / Math.sqrt(3) / 100;
    const weak = await checked(
      file({ ...loaded, switch: [{ bus: 9, element: 0, et: "t", closed: true, in_ka: 0.04 }] }),
    );
    expect(weak.details.highestLoading.value).toBeCloseTo(amperes / 40, 9);
  });

  it("takes the impedance at the present tap from its characteristic", async () => {
    const object = { _class: "SplineCharacteristic", _object: JSON.stringify({ x_vals: [-2, 2], y_vals: [8, 12] }) };
    const trafo = [{ ...TRAFO, tap_dependent_impedance: true, vk_percent_characteristic: 0 }];
    const { branches } = await read(file({ ...SUBSTATION, trafo, characteristic: [{ object }] }));
    expect(branches).toEqual((await read(file({ ...SUBSTATION, trafo: [{ ...TRAFO, vk_percent: 12 }] }))).branches);
  });

  it("follows the stored options, and names those that it does not", async () => {
    const warm = { ...TOWN, line: TOWN.line.map((row) => ({ ...row, temperature_degree_celsius: 70 })) };
    const resistance = async (user_pf_options) => (await read(file({ ...warm, user_pf_options }))).branches[0].r;
    expect((await resistance({ consider_line_temperature: true })) / (await resistance({}))).toBeCloseTo(1.2, 12);
    const gen = [{ bus: 1, p_mw: 1, vm_pu: 1.1, min_q_mvar: 0, max_q_mvar: 0.5 }];
    const limited = await checked(file({ ...SUBSTATION, gen, user_pf_options: { enforce_q_lims: true } }));
    const fixed = await checked(file({ ...SUBSTATION, sgen: [{ bus: 1, p_mw: 1, q_mvar: 0.5 }] }));
    expect(limited.objective).toBeCloseTo(fixed.objective, 7);
    expect((await checked(file({ ...SUBSTATION, gen }))).details.warnings).toEqual([
      expect.stringMatching(/reactive limit of 0.5 Mvar/),
    ]);
    const user_pf_options = { distributed_slack: true, tdpf: false, init: "dc" };
    expect(await warningsOf({ ...TOWN, user_pf_options })).toEqual([
      'these user_pf_options are not followed: "distributed_slack"',
    ]);
  });

  it("lets a source's set point outrank a generator's", async () => {
    const tables = { gen: [{ bus: 9, p_mw: 1, vm_pu: 1.03 }] };
    expect((await busOf(tables, 9)).vSet).toBe(1.01);
    expect(await warningsOf({ ...SUBSTATION, ...tables })).toEqual([expect.stringContaining("1.01 is used")]);
  });

  it("passes over tables that play no part, and takes positions from a GeoDataFrame", async () => {
    const net = JSON.parse(
      file({ ...TOWN, loadcases: [{ index: "hL", pload: 1 }], protection: [{ in_service: true }] }, "bare"),
    );
    const features = [{ id: "5", geometry: { type: "Point", coordinates: [7, 48] } }];
    net.bus_geodata = { _class: "GeoDataFrame", _object: JSON.stringify({ features }) };
    expect(await read(JSON.stringify(net))).toEqual({
      ...(await read(file(TOWN))),
      positions: [{ node: 5, x: 7, y: 48 }],
    });
  });

  it("tells how to convert a file of version 1", async () => {
    const text = JSON.stringify({ bus: { vn_kv: { 0: 20 } }, parameters: {} });
    expect(format.detect(source(text))).toBe(true);
    await expect(read(text)).rejects.toThrow(/pandapower 1.*to_json/);
  });
});

describe("switching", () => {
  it("operates both switches of a tie that is open at both ends, as one operation", async () => {
    const tables = { ...TOWN, switch: [...TOWN.switch, { index: 9, bus: 3, element: 4, et: "l", closed: false }] };
    const result = await solve({ ...(await read(file(tables))), maxSwitching: 2 });
    expect(result.details.switching[0].close).toMatchObject({ name: "line 4, switch 2, switch 9", switches: 2 });
    expect((await checked(format.writeBack(source(file(tables)), result))).objective).toBe(result.objective);
  });

  it("warns when it closes a line that is out of service", async () => {
    const lines = [...TOWN.line.slice(0, 2), line(4, 1, 3, 2, false)];
    const { details } = await solve(await read(file({ ...TOWN, switch: [], line: lines })));
    expect(details.warnings).toEqual([expect.stringMatching(/out of service: branch 3 "line 4"/)]);
  });

  it.each(["line 8", "Süd"])("writes an outage of %s back, with or without a switch", async (name) => {
    const result = await solve({ ...(await read(file(TOWN))), outages: [name] });
    const written = await checked(format.writeBack(source(file(TOWN)), result));
    expect([result.details.unservedKw, written.objective]).toEqual([0, result.objective]);
  });
});

describe("faults", () => {
  const RING = {
    ...TOWN,
    line: TOWN.line.map((one) => ({ ...one, max_loading_percent: 50, max_loading_percent_nminus1: 120 })),
    switch: [
      ...TOWN.switch,
      { index: 7, bus: 1, element: 8, et: "l", closed: true, in_ka: 0.15 },
      { index: 8, bus: 5, element: 2, et: "l", closed: true },
    ],
  };

  it("take emergency ratings, which no switch's own follows, and the mean priority of a bus's loads", async () => {
    const load = [
      { bus: 5, p_mw: 1, priority: 5 },
      { bus: 5, p_mw: 3 },
    ];
    const { buses, branches } = await read(file({ ...RING, load }));
    const kiloamperes = (perUnit) => (perUnit * 2) / Math.sqrt(3) / 20;
    const { iMax, emergency } = branches[0];
    expect([iMax, emergency.iMax, emergency.iMaxFrom].map(kiloamperes)).toEqual(near([0.1, 0.24, 0.15]));
    expect(buses[2]).toMatchObject({ baseKV: 20, priority: 2 });
  });

  it.each([
    ["line 8", ["switch 7", "switch 8"], 1000],
    ["bus 5", ["switch 7", "switch 8"], 1000],
    ["line 2", ["switch 8", "switch 6 (Süd)"], 0],
    ["trafo 0", ["switch 4", "switch 7", "switch 3"], 3000],
  ])("open the nearest switches around %s, and are written back so", async (fault, opened, unservedKw) => {
    const result = await solve({ ...(await read(file(RING))), faults: [fault] });
    const isolation = result.details.switching.filter(({ isolates }) => isolates);
    expect(isolation.flatMap(({ open }) => open.operates.map(({ name }) => name))).toEqual(opened);
    expect(result.details.unservedKw).toBe(unservedKw);
    const written = await checked(format.writeBack(source(file(RING)), result));
    expect(written.details.voltages).toEqual(result.details.voltages.map((at) => at && expect.closeTo(at, 10)));
  });
});

it("warns of a tap at the star point that has no angle", async () => {
  const sides = (name, values) =>
    Object.fromEntries(["hv", "mv", "lv"].map((side, i) => [name.replace("*", side), values[i]]));
  const trafo = {
    ...{ ...sides("*_bus", [9, 1, 5]), ...sides("vn_*_kv", [110, 20, 20]), ...sides("sn_*_mva", [10, 10, 10]) },
    ...{ ...sides("vk_*_percent", [10, 10, 10]), ...sides("vkr_*_percent", [1, 1, 1]) },
    ...{ tap_side: "hv", tap_neutral: 0, tap_pos: 2, tap_step_percent: 1, tap_at_star_point: true },
  };
  expect(await warningsOf({ ...TOWN, trafo3w: [trafo] })).toEqual([expect.stringMatching(/no tap_step_degree/)]);
  expect(await warningsOf({ ...TOWN, trafo3w: [{ ...trafo, tap_step_degree: 0 }] })).toEqual([]);
});
