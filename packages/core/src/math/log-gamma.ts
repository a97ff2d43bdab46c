import type { Element } from './ring.js';

/** B(2k) / (2k·(2k − 1)) for the Bernoulli numbers B, from k = 7 down to 1. */
const STIRLING = [1 / 156, -691 / 360360, 1 / 1188, -1 / 1680, 1 / 1260, -1 / 360, 1 / 12];
/** From this modulus up, the first term that `STIRLING` leaves out is below the rounding error of a double. */
const LEAST_MODULUS = 10;

/**
 * A logarithm of Γ(x + iy). Its imaginary part may differ from the principal branch by a multiple of 2π. At a pole, its
 * real part is Infinity.
 */
export function logGamma(x: number, y: number): Element {
  if (y < 0) {
    const [re, im] = logGamma(x, -y);
    return [re, -im];
  }
  if (x < 0) {
    // Euler's reflection: Γ(z)·Γ(1 − z) = π / sin(πz).
    const [sine, mirror] = [logSinPi(x, y), logGamma(1 - x, -y)];
    return [Math.log(Math.PI) - sine[0] - mirror[0], -sine[1] - mirror[1]];
  }
  // Γ(z) = Γ(z + 1) / z moves the argument out to where Stirling's series is accurate.
  let [shifted, re, im] = [x, 1, 0];
  for (; shifted * shifted + y * y < LEAST_MODULUS ** 2; shifted++)
    [re, im] = [re * shifted - im * y, re * y + im * shifted];
  const [far, divisor] = [stirling(shifted, y), logOf(re, im)];
  return [far[0] - divisor[0], far[1] - divisor[1]];
}

function logOf(re: number, im: number): Element {
  return [Math.log(Math.hypot(re, im)), Math.atan2(im, re)];
}

function stirling(x: number, y: number): Element {
  const [size, angle] = logOf(x, y);
  const [inverseRe, inverseIm] = [x / (x * x + y * y), -y / (x * x + y * y)];
  const [squareRe, squareIm] = [inverseRe * inverseRe - inverseIm * inverseIm, 2 * inverseRe * inverseIm];
  let [re, im] = [0, 0];
  for (const term of STIRLING) [re, im] = [re * squareRe - im * squareIm + term, re * squareIm + im * squareRe];
  return [
    (x - 0.5) * size - y * angle - x + Math.log(2 * Math.PI) / 2 + (re * inverseRe - im * inverseIm),
    (x - 0.5) * angle + y * size - y + (re * inverseIm + im * inverseRe),
  ];
}

/** A logarithm of sin(πz) for y ≥ 0, from sin(πz) = (i/2)·exp(−iπz)·(1 − exp(2πiz)), in which nothing overflows. */
function logSinPi(x: number, y: number): Element {
  const [angle, decay] = [Math.PI * (x - Math.round(x)), Math.exp(-2 * Math.PI * y)];
  const [re, im] = logOf(2 * decay * Math.sin(angle) ** 2 - Math.expm1(-2 * Math.PI * y), -decay * Math.sin(2 * angle));
  return [re + Math.PI * y - Math.LN2, im + Math.PI * (0.5 - (x % 2))];
}
