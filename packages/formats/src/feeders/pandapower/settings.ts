import type { ReadOptions } from "@tree-admm/core";
import { isRecord } from "../../text/json.js";
import { listed } from "../../text/messages.js";
import type { Net } from "./tables.js";

/** The bases, and the options of the power flow that the file has stored in `user_pf_options`. */
export type NetSettings = ReturnType<typeof readSettings>;

/** These choose how pandapower iterates, not where it ends. */
const NUMERICAL =
  /^(algorithm|init.*|max_iteration|tolerance_mva|numba|lightsim2grid|check_connectivity|delta_q|recycle|v_debug|only_v_results|use_umfpack|permc_spec)$/;
/** The options that are not followed, at the values where that makes no difference. */
const HARMLESS: Readonly<Record<string, readonly unknown[]>> = {
  calculate_voltage_angles: [true, "auto"],
  distributed_slack: [false],
  tdpf: [false],
  run_control: [false],
  ac: [true],
  mode: ["pf"],
};

export function readSettings(net: Net, { warn = () => {} }: ReadOptions) {
  const {
    enforce_q_lims = false,
    consider_line_temperature = false,
    voltage_depend_loads = true,
    neglect_open_switch_branches = false,
    trafo_model,
    trafo_loading,
    trafo3w_losses = "hv",
    switch_rx_ratio,
    ...others
  } = isRecord(net.fields.user_pf_options) ? net.fields.user_pf_options : {};
  const unfollowed = Object.keys(others).filter(
    (name) => !NUMERICAL.test(name) && !(Object.hasOwn(HARMLESS, name) && HARMLESS[name].includes(others[name])),
  );
  if (unfollowed.length > 0) warn(`these user_pf_options are not followed: ${listed(unfollowed)}`);
  return {
    net,
    warn,
    mva: net.setting("sn_mva"),
    hertz: net.setting("f_hz"),
    enforceQLimits: Boolean(enforce_q_lims),
    lineTemperature: Boolean(consider_line_temperature),
    voltageDependentLoads: Boolean(voltage_depend_loads),
    openBranchesStayLive: !neglect_open_switch_branches,
    piModel: trafo_model === "pi",
    ratedByPower: trafo_loading === "power",
    ironLossSide: String(trafo3w_losses).toLowerCase(),
    switchRToX: typeof switch_rx_ratio === "number" && switch_rx_ratio >= 0 ? switch_rx_ratio : 2,
  };
}
