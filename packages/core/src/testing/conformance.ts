/** One case of a conformance suite. It needs no test framework: `run` throws when the subject does not conform. */
export interface ConformanceCase {
  readonly name: string;
  run(): void | Promise<void>;
}

export function demand(holds: boolean, fault: string): asserts holds {
  if (!holds) throw new Error(fault);
}
