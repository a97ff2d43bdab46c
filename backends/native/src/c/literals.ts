// A plan contributes only numbers to its C source, and these functions check them, so no input can inject code.

export function integer(value: number): string {
  if (!Number.isSafeInteger(value)) throw new RangeError(`${value} is not an integer`);
  return String(value);
}

/** Prints a double. JavaScript gives enough digits for C to read back exactly the same value. */
export function real(value: number): string {
  if (!Number.isFinite(value)) throw new RangeError(`${value} is not finite`);
  return Object.is(value, -0) ? '-0.0' : value.toExponential();
}

/** A kernel's constant may also be Infinity, whose bits are the mask of an exponent. */
export function realConstant(value: number): string {
  return value === Infinity ? '__builtin_inf()' : real(value);
}

/** The text to append to an expression to add a constant. */
export function plus(value: number): string {
  return value === 0 ? '' : ` ${value < 0 ? '-' : '+'} ${integer(Math.abs(value))}`;
}

export function indented(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}
