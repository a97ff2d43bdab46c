import { along, type Index, reflected, sum } from '../../ir/affine.js';
import { add, im, max, pack, re, times, within } from '../../ir/expressions.js';
import type { Expr, Write } from '../../ir/nodes.js';
import type { Source } from '../../planner/recipes/rule.js';
import { guarded, guardedWrites } from '../../planner/rules/views.js';
import type { FrameScope } from '../frames/stft.js';
import { temporaryVector, type Vector } from './bands.js';

/** The ratio of the median to the mean that is expected of so many periodograms of Gaussian noise, as scipy takes it. */
export function medianBias(count: number): number {
  let bias = 0;
  for (let even = 2 * Math.floor((count - 1) / 2); even > 0; even -= 2) bias -= 1 / (even * (even + 1));
  return 1 + bias;
}

/** Finds the median of a vector. That of a complex one is taken over the real and the imaginary parts separately. */
export function emitMedian(
  { source, length, real }: Vector,
  write: (median: Expr) => Write[],
  scope: FrameScope,
): void {
  const [first, second] = (real ? [re] : [re, im]).map((part) => {
    const sorted = emitSort((at) => part(source(at)), length, scope);
    const [lower, upper] = [sorted(sum((length - 1) >> 1)), sorted(sum(length >> 1))];
    return length % 2 === 1 ? lower : add(times(lower, 0.5), times(upper, 0.5));
  });
  scope.builder.map(scope.lines, 1, () => write(real ? first : pack(first, second)));
}

/**
 * Sorts by Batcher's bitonic network, whose comparisons do not depend on the data, and so are maps. In this form every
 * comparison puts the greater value at the higher position. Values past the end can thus be taken as infinite, and the
 * comparisons with them left out, so the length need not be a power of two.
 */
function emitSort(source: Source, length: number, scope: FrameScope): Source {
  const { lines, builder } = scope;
  const values = temporaryVector(scope, length);
  builder.map(lines, length, (at) => values.sink(at, source(at)));
  const compare = (half: number, partner: (at: Index) => Index): void => {
    const block = builder.loop('s', Math.ceil((length - half) / (2 * half)));
    builder.map({ ...lines, outer: [...lines.outer, block] }, half, (at) => {
      const [low, high] = [at, partner(at)].map((position) => sum(along(block, 2 * half), position));
      const exists = within(high, 0, length);
      const [a, b] = [low, high].map((position) => guarded(values.source(position), exists));
      const least = times(max(times(a, -1), times(b, -1)), -1);
      return guardedWrites([...values.sink(low, least), ...values.sink(high, max(a, b))], exists);
    });
  };
  for (let run = 1; run < length; run *= 2) {
    compare(run, (at) => reflected(at, 2 * run - 1));
    for (let half = run / 2; half >= 1; half /= 2) compare(half, (at) => sum(at, half));
  }
  return values.source;
}
