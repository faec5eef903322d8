import { InputError } from "@tree-admm/core";
import type { Feeder } from "../feeder/feeder.js";

type OperatingLimits = Pick<Feeder, "vMin" | "vMax" | "iMax" | "iMaxFrom" | "sMax">;

/** A bus's or branch's own emergency limit, or else the instance's, or else the normal one. */
export function emergencyLimits(normal: Feeder): OperatingLimits {
  const { buses, branches, emergency: general = {} } = normal.instance;
  const voltage = (key: "vMin" | "vMax") =>
    normal[key].map((limit, v) => (buses[v].internal ? limit : (buses[v].emergency?.[key] ?? general[key] ?? limit)));
  const rating = (key: "iMax" | "iMaxFrom" | "sMax") =>
    normal[key].map((limit, e) => {
      const own = branches[e].emergency;
      if (!own) return limit * (general.loading ?? 1);
      // Without a rating of its own, the `from` end's rises in step with the other's.
      const inStep = key === "iMaxFrom" && own.iMax && own.iMax * (limit / normal.iMax[e] || 1);
      return own[key] ?? (inStep || limit);
    });
  const [vMin, vMax] = [voltage("vMin"), voltage("vMax")];
  const crossed = vMin.findIndex((least, v) => least > vMax[v]);
  if (crossed >= 0)
    throw new InputError(`in an emergency, vMin ${vMin[crossed]} is above vMax ${vMax[crossed]}`, `buses[${crossed}]`);
  return { vMin, vMax, iMax: rating("iMax"), iMaxFrom: rating("iMaxFrom"), sMax: rating("sMax") };
}
