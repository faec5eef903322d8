/** A sum may pass a limit by rounding alone, as 0.1 + 0.2 passes 0.3. */
const ROUNDING = 1e-12;

/** The largest flow that counts as within the capacity. */
export const tolerated = (capacity: number): number => capacity * (1 + ROUNDING);

export const fits = (flow: number, capacity: number): boolean => flow <= tolerated(capacity);
