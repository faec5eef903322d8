import type { FormatPlugin } from "@tree-admm/core";
import { matpowerFormat } from "./matpower/format.js";
import { pandapowerFormat } from "./pandapower/format.js";

export const feederFormats: readonly FormatPlugin[] = [pandapowerFormat, matpowerFormat];
