import { complexTable, entry, mul, sampled, within } from '../../ir/expressions.js';
import { multiplyMod } from '../../math/integers.js';
import { unitRoot } from '../../math/roots.js';
import { type Coroutine, inRanges } from '../../support/coroutine.js';
import { composed, type Rule } from '../recipes/rule.js';
import { convolutionOf, emitConvolution, isSmooth, paddedLengths } from './convolution.js';
import { guardedWrites, padded } from './views.js';

/** Any length: since 2jk = j² + k² − (k − j)², the transform is a convolution with a chirp, between two chirps. */
export const bluestein: Rule = {
  propose(task, search) {
    if (task.real || !search.isComplex || isSmooth(task.length, search)) return [];
    // One shorter than a linear convolution needs: the kernel is even, so its two ends may share a place.
    return paddedLengths(2 * task.length - 2, search).map((length) => {
      const convolution = convolutionOf(length, task, search);
      const chirps =
        task.length * search.passCost({ ...task, inTile: true }, { radix: 1, twiddled: true, readRun: length });
      return composed('bluestein', task, [convolution], convolution.cost + chirps);
    });
  },

  emit({ length, parts: [transform] }, job, builder) {
    const chirp = complexTable('chirp', length, () =>
      sampled(length, (at) => unitRoot(2 * length, job.direction * multiplyMod(at, at, 2 * length))),
    );
    function* kernel(): Coroutine<Float64Array> {
      const [values, conjugates] = [yield* chirp.computed(), new Float64Array(2 * transform.length)];
      yield* inRanges(length, (first, end) => {
        for (let ahead = 2 * first; ahead < 2 * end; ahead += 2) {
          const behind = (conjugates.length - ahead) % conjugates.length;
          conjugates[ahead] = conjugates[behind] = values[ahead];
          conjugates[ahead + 1] = conjugates[behind + 1] = -values[ahead + 1];
        }
      });
      return conjugates;
    }
    emitConvolution(
      transform,
      {
        ...job,
        kernel,
        source: padded((at) => mul(job.source(at), entry(chirp, at)), length),
        sink: (bin, value) => guardedWrites(job.sink(bin, mul(value, entry(chirp, bin))), within(bin, 0, length)),
      },
      builder,
    );
  },
};
