/** Input or options that cannot be used. The message reads "place: cause". */
export class InputError extends Error {
  override readonly name: string = "InputError";
  /** What is wrong, without the place. */
  readonly problem: string;
  /** Where it is wrong, such as "line 3" or "edges[2].cost". */
  readonly place: string | undefined;

  constructor(problem: string, place?: string) {
    super(place === undefined ? problem : `${place}: ${problem}`);
    this.problem = problem;
    this.place = place;
  }

  // By name, since a plugin may bring its own copy of this package.
  static override [Symbol.hasInstance](value: unknown): boolean {
    return value instanceof Error && value.name === "InputError";
  }
}

/** A proof that nothing is feasible; the message gives the reason. A search turns it into the status `infeasible`. */
export class InfeasibleError extends Error {
  override readonly name: string = "InfeasibleError";

  static override [Symbol.hasInstance](value: unknown): boolean {
    return value instanceof Error && value.name === "InfeasibleError";
  }
}
