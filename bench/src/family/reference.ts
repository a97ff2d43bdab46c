import { INPUT_SEED, noiseFor } from '../check/input.js';
import { seededRandom } from '../random.js';
import { product, type Samples, type Workload } from '../workload.js';
import { isSpectral, spectralValue } from './spectra.js';
import { lengthsOf, tapsOf } from './tasks.js';

const SCALARS_CHECKED = 24;

/**
 * Makes the input of a workload that is not a forward DFT, and checks a result by summing a few of its scalars from their
 * definitions. A Poisson solution is instead checked by applying the stencil to it.
 */
export class FamilyReference {
  readonly input: Samples;
  private readonly expected = new Map<number, number>();

  constructor(readonly workload: Workload) {
    const random = seededRandom(INPUT_SEED);
    const { output } = lengthsOf(workload);
    this.input = noiseFor(workload, random);
    if (workload.kind === 'poisson') return;
    const taps = tapsOf(workload);
    const positions = [0, output - 2, ...Array.from({ length: SCALARS_CHECKED }, () => Math.floor(random() * output))];
    for (const position of positions) this.expected.set(position, directSum(workload, this.input, taps, position));
  }

  /** An estimate of the relative L2 error. NaN if the result is not finite, or has the wrong length. */
  errorOf(result: ArrayLike<number>): number {
    if (result.length !== lengthsOf(this.workload).output) return Number.NaN;
    for (let at = 0; at < result.length; at++) if (!Number.isFinite(result[at])) return Number.NaN;
    if (this.workload.kind === 'poisson') return residual(this.workload.shape, this.input, result);
    const differences = [...this.expected].map(([position, value]) => result[position] - value);
    return Math.hypot(...differences) / Math.hypot(...this.expected.values());
  }
}

function sumOver(count: number, term: (at: number) => number): number {
  let total = 0;
  for (let at = 0; at < count; at++) total += term(at);
  return total;
}

/** cos(2π·exponent/order) if `part` is 0, and the sine if it is 1. */
function rootOfUnityPart(exponent: number, order: number, part = 0): number {
  return (part === 0 ? Math.cos : Math.sin)((2 * Math.PI * (exponent % order)) / order);
}

/** The periodic Hilbert transform of an impulse, `lag` samples after it. */
function hilbertKernel(lag: number, length: number): number {
  const [angle, isOddLag] = [(Math.PI * lag) / length, lag % 2 !== 0];
  if (length % 2 === 0) return isOddLag ? 2 / Math.tan(angle) / length : 0;
  return (isOddLag ? 1 / Math.tan(angle / 2) : -Math.tan(angle / 2)) / length;
}

/** Dirichlet's kernel for the frequencies that `length` and `num` samples share, at `lag` / (length·num) of a period. */
function resamplingKernel(lag: number, length: number, num: number): number {
  const [shorter, longer] = [Math.min(length, num), Math.max(length, num)];
  const angle = (Math.PI * lag) / (length * num);
  const [cos, sin] = [0, 1].map((part) => rootOfUnityPart(lag, 2 * longer, part));
  const sum = lag === 0 ? shorter : sin / (shorter % 2 === 1 ? Math.sin(angle) : Math.tan(angle));
  // A cut spectrum keeps both of the bins at half its new rate in full.
  return (sum + (num < length && num % 2 === 0 ? cos : 0)) / length;
}

/** The scalar at `position` of a workload's result, summed from the definition of its kind. */
function directSum({ kind, shape, span = 0 }: Workload, x: Samples, taps: Samples, position: number): number {
  const at = (index: number): number => (index >= 0 && index < x.length ? x[index] : 0);
  const [element, part] = [position >> 1, position & 1];
  if (kind === 'convolve') return sumOver(span, (tap) => taps[tap] * at(position - tap));
  if (kind === 'hilbert') {
    return part === 0 ? x[element] : sumOver(x.length, (point) => x[point] * hilbertKernel(element - point, x.length));
  }
  if (kind === 'resample') {
    return sumOver(
      x.length,
      (point) => x[point] * resamplingKernel(position * x.length - point * span, x.length, span),
    );
  }
  if (kind === 'irfft') {
    const [length] = shape;
    return sumOver(x.length / 2, (bin) => {
      const [cos, sin] = [0, 1].map((component) => rootOfUnityPart(bin * position, length, component));
      const hasMirror = bin > 0 && 2 * bin < length;
      return (hasMirror ? 2 * (x[2 * bin] * cos - x[2 * bin + 1] * sin) : x[2 * bin] * cos) / length;
    });
  }
  if (isSpectral(kind)) return spectralValue(kind, x, position);
  if (kind === 'stft') {
    const [frame, bin] = [Math.floor(element / (span / 2 + 1)), element % (span / 2 + 1)];
    const sample = (tap: number): number =>
      (at((frame * span) / 4 + tap - span / 2) * (1 - rootOfUnityPart(tap, span))) / 2;
    return sumOver(span, (tap) => sample(tap) * rootOfUnityPart(-bin * tap, span, part));
  }
  if (kind === 'channelize') {
    const channel = element % span;
    return sumOver(taps.length, (tap) => {
      const [re, im] = [0, 1].map((component) => at(2 * (element - channel - tap) + component));
      const [cos, sin] = [0, 1].map((component) => rootOfUnityPart(channel * tap, span, component));
      return taps[tap] * (part === 0 ? re * cos - im * sin : re * sin + im * cos);
    });
  }
  const strides = stridesOf(shape);
  return sumOver(x.length, (point) =>
    shape.reduce((term, length, axis) => {
      const [n, k] = [Math.floor(point / strides[axis]) % length, Math.floor(position / strides[axis]) % length];
      return 2 * term * rootOfUnityPart((2 * n + 1) * k, 4 * length);
    }, x[point]),
  );
}

function stridesOf(shape: readonly number[]): number[] {
  return shape.map((_, axis) => product(shape.slice(axis + 1)));
}

/** The residual of Poisson's equation with Neumann boundaries, as a share of ‖stencil‖·‖φ‖. */
function residual(shape: readonly number[], f: Samples, phi: ArrayLike<number>): number {
  const strides = stridesOf(shape);
  const mean = sumOver(f.length, (cell) => f[cell]) / f.length;
  const squares = sumOver(f.length, (cell) => {
    const laplacian = sumOver(shape.length, (axis) => {
      const position = Math.floor(cell / strides[axis]) % shape[axis];
      const before = position > 0 ? phi[cell - strides[axis]] : phi[cell];
      return before + (position < shape[axis] - 1 ? phi[cell + strides[axis]] : phi[cell]) - 2 * phi[cell];
    });
    return (laplacian - f[cell] + mean) ** 2;
  });
  return Math.sqrt(squares / sumOver(f.length, (cell) => phi[cell] ** 2)) / (4 * shape.length);
}
