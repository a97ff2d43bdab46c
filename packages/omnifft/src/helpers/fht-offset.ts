import { checkHankelParameters, checkKeys, lowRingingOffset } from '@omnifft/core/internal';

/**
 * The `offset` for `fht` that rings least, as `scipy.fft.fhtoffset`.
 *
 * @param dln The step between the logarithms of the grid's points.
 * @param mu The order of the Bessel function.
 * @param options The result is within half a step of `initial` (default 0). `bias` is that of the transform.
 * @example fhtoffset(0.1, 2, { initial: 0.5 }) // 0.5454581477676637
 */
export function fhtoffset(
  dln: number,
  mu: number,
  options: { readonly initial?: number; readonly bias?: number } = {},
): number {
  checkKeys('options', options, ['initial', 'bias']);
  return lowRingingOffset(checkHankelParameters({ dln, mu, offset: options.initial, bias: options.bias }, 'initial'));
}
