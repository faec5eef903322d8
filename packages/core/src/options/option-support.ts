import type { Model } from "../contracts/model.js";
import { InputError } from "../errors.js";
import type { Settings } from "./options.js";

/** Refuses each option that the model cannot honour, or warns where it declares the option ignored. */
export function checkOptionSupport({ name, options }: Model, settings: Settings): void {
  if (!options) return;
  const { formulations = [] } = options;
  const supports = { preset: options.preset, formulation: formulations.length > 0, backend: options.backend };
  for (const [key, support] of Object.entries(supports)) {
    if (support === true || settings[key as keyof typeof supports] === undefined) continue;
    if (support !== "ignored") throw new InputError(`does not apply to the ${name} model`, key);
    settings.warn(`the ${name} model has no use for the option ${key}, and ignores it`);
  }
  const { formulation } = settings;
  if (formulation === undefined || formulations.includes(formulation)) return;
  throw new InputError(`must be ${formulations.join(" or ")}, not ${JSON.stringify(formulation)}`, "formulation");
}
