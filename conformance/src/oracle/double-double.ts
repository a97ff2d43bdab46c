/** The unevaluated sum of two doubles: about 106 bits. */
export type DoubleDouble = readonly [high: number, low: number];

const SPLITTER = 2 ** 27 + 1;

/** The exact rounding error of `sum` = a + b, by Knuth's two-sum. */
export function sumError(a: number, b: number, sum: number): number {
  const partOfB = sum - a;
  return a - (sum - partOfB) + (b - partOfB);
}

/** The exact rounding error of `product` = a·b, by Dekker's splitting, since JavaScript has no fused multiply-add. */
export function productError(a: number, b: number, product: number): number {
  const spreadA = SPLITTER * a;
  const spreadB = SPLITTER * b;
  const highA = spreadA - (spreadA - a);
  const highB = spreadB - (spreadB - b);
  const lowA = a - highA;
  const lowB = b - highB;
  return highA * highB - product + highA * lowB + lowA * highB + lowA * lowB;
}

function normalised(high: number, low: number): DoubleDouble {
  const sum = high + low;
  return [sum, sumError(high, low, sum)];
}

export function add(a: DoubleDouble, b: DoubleDouble): DoubleDouble {
  const sum = a[0] + b[0];
  return normalised(sum, sumError(a[0], b[0], sum) + a[1] + b[1]);
}

export function negate(a: DoubleDouble): DoubleDouble {
  return [-a[0], -a[1]];
}

export function multiply(a: DoubleDouble, b: DoubleDouble): DoubleDouble {
  const product = a[0] * b[0];
  return normalised(product, productError(a[0], b[0], product) + a[0] * b[1] + a[1] * b[0]);
}

export function divide(a: DoubleDouble, divisor: number): DoubleDouble {
  const estimate = a[0] / divisor;
  const [remainder] = add(a, multiply([estimate, 0], [-divisor, 0]));
  return normalised(estimate, remainder / divisor);
}

export function squareRoot(a: DoubleDouble): DoubleDouble {
  const estimate = Math.sqrt(a[0]);
  const [remainder] = add(a, multiply([estimate, 0], [-estimate, 0]));
  return normalised(estimate, remainder / (2 * estimate));
}
