import { InvalidArgumentError } from "commander";

type Parser<Value> = (text: string) => Value;

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

function numberThat(expected: string, holds: (value: number) => boolean): Parser<number> {
  return (text) => {
    const value = DECIMAL.test(text) ? Number(text) : Number.NaN;
    if (Number.isFinite(value) && holds(value)) return value;
    throw new InvalidArgumentError(`It must be ${expected}.`);
  };
}

export function wholeNumber(least: number): Parser<number> {
  return numberThat(`a whole number, at least ${least}`, (value) => Number.isSafeInteger(value) && value >= least);
}

export function numberFrom(least: number): Parser<number> {
  return numberThat(`a number, at least ${least}`, (value) => value >= least);
}

export const positiveNumber = numberThat("a number above 0", (value) => value > 0);

export const share = numberThat("a number from 0 to 1", (value) => value >= 0 && value <= 1);

/** For a flag that may be given several times. */
export function collect(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}

/** The flag behind an option's key: timeLimit is --time-limit. */
export function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}
