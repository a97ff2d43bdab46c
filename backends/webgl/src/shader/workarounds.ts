/** Slower ways to print a stage, for a driver that gets the usual way wrong. Each gives the same results. */
export interface Workarounds {
  /** Positions are divided one bit at a time, instead of being multiplied by a reciprocal. */
  readonly longDivision?: boolean;
  /** The iteration that writes each element is looked up in a table, instead of being computed from the position. */
  readonly writerTables?: boolean;
}

/** The GLSL for the whole part of a quotient. The dividend must not be negative. */
export function printQuotient(dividend: string, divisor: string, reciprocal: string, workarounds: Workarounds): string {
  return workarounds.longDivision
    ? `longQuotient(${dividend}, ${divisor})`
    : `quotient(${dividend}, ${divisor}, ${reciprocal})`;
}
