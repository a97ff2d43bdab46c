import { FFTError } from '@omnifft/core';
import { checkFlag, checkInteger, nextSmooth } from '@omnifft/core/internal';
import { soleOption } from './sole-option.js';

/** The search for a length computes products larger than the target, and a double must still hold them exactly. */
const MAX_TARGET = 2 ** 52;

/** The least length from `target` up whose prime factors are at most 11, or at most 5 for `real` transforms. */
export function nextFastLen(target: number, real?: boolean | { readonly real?: boolean }): number {
  checkInteger('target', target, 0);
  const isReal = checkFlag('real', soleOption('real', real));
  if (target > MAX_TARGET) throw new FFTError('TOO_LARGE', `target must be at most ${MAX_TARGET}; received ${target}`);
  return target === 0 ? 0 : nextSmooth(target, isReal ? [2, 3, 5] : [2, 3, 5, 7, 11]);
}
