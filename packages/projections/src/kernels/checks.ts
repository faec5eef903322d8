import { InputError } from "@tree-admm/core";

export function checkCount(value: number, least: number, place: string): void {
  if (Number.isInteger(value) && value >= least) return;
  throw new InputError(`must be a whole number, at least ${least}, not ${value}`, place);
}
