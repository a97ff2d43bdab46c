import { reflected, sum, ZERO } from '../../ir/affine.js';
import { add, im, pack, re, sub } from '../../ir/expressions.js';
import type { Element } from '../../math/ring.js';
import { unitRoot } from '../../math/roots.js';
import type { Builder } from '../recipes/builder.js';
import type { Recipe } from '../recipes/recipe.js';
import type { DftJob, Rule } from '../recipes/rule.js';
import { isSmooth, paddedLengths } from './convolution.js';
import { emitPrimeSums, raderCandidate, suitsRader } from './rader.js';

/**
 * Real data of prime length, through the Hartley transform H[k] = re X[k] − im X[k]. Its kernel is real, so Rader's
 * convolution is a real one at half the cost, and it is its own inverse.
 */
export const realRader: Rule = {
  propose(task, search) {
    if (!task.real || !suitsRader(task, search)) return [];
    const period = task.length - 1;
    const lengths = isSmooth(period, search) ? [period] : [];
    if (!search.target.radices.includes(task.length)) lengths.push(...paddedLengths(2 * period - 1, search));
    return lengths.map((length) => raderCandidate('real-rader', task, length, search));
  },

  emit(recipe, job, builder) {
    if (job.direction === 1) emitToSpectrum(recipe, job, builder);
    else emitFromSpectrum(recipe, job, builder);
  },
};

function hartleyWeight(length: number, scale: number): (exponent: number) => Element {
  return (exponent) => {
    const root = unitRoot(length, exponent);
    return [scale * (root[0] - root[1]), 0];
  };
}

function emitToSpectrum(recipe: Recipe, job: DftJob, builder: Builder): void {
  const { length } = recipe;
  const halves = emitPrimeSums(recipe, job, hartleyWeight(length, 0.5), builder);
  builder.map(job.lines, length >> 1, (at) => {
    const bin = sum(at, 1);
    const [own, mirror] = [halves.rest(bin), halves.rest(reflected(bin, length))];
    return job.sink(bin, pack(add(halves.first, add(own, mirror)), sub(mirror, own)));
  });
  builder.map(job.lines, 1, () => job.sink(ZERO, halves.total));
}

function emitFromSpectrum(recipe: Recipe, job: DftJob, builder: Builder): void {
  const { length } = recipe;
  const { lines } = job;
  const hartley = builder.temporary(lines, length, true);
  builder.map(lines, 1, () => hartley.sink(ZERO, job.source(ZERO)));
  builder.map(lines, length >> 1, (at) => {
    const bin = sum(at, 1);
    const value = job.source(bin);
    return [
      ...hartley.sink(bin, sub(re(value), im(value))),
      ...hartley.sink(reflected(bin, length), add(re(value), im(value))),
    ];
  });
  const sums = emitPrimeSums(recipe, { ...job, source: hartley.source }, hartleyWeight(length, 1), builder);
  builder.map(lines, length - 1, (at) => job.sink(sum(at, 1), add(sums.first, sums.rest(sum(at, 1)))));
  builder.map(lines, 1, () => job.sink(ZERO, sums.total));
}
