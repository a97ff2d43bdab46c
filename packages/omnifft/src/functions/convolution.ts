import type { ConvolutionSpec } from '@omnifft/core';
import { checkKeys, convolutionBlocks, convolutionProblem } from '@omnifft/core/internal';
import { addDirectKernels } from '@omnifft/js/internal';
import { readSource } from '../arrays/source.js';
import type { ArrayInput } from '../arrays/types.js';
import type { Call } from '../calls/call.js';
import type { CallOptions } from '../calls/options.js';
import { asList, CALL_KEYS, copied, NO_OPTIONS, precisionOf } from '../calls/options.js';

export interface ConvolveOptions extends CallOptions, Pick<ConvolutionSpec, 'mode' | 'method'> {
  /** Default: all. The others broadcast. */
  readonly axes?: number | readonly number[];
}

/** The linear convolution of two arrays. */
export function convolve(a: ArrayInput, b: ArrayInput, options?: ConvolveOptions): Call {
  return convolutionCall('convolve', a, b, options);
}

/** The cross-correlation of two arrays: `convolve` with `b` reversed and conjugated. */
export function correlate(a: ArrayInput, b: ArrayInput, options?: ConvolveOptions): Call {
  return convolutionCall('correlate', a, b, options);
}

function convolutionCall(
  kind: ConvolutionSpec['kind'],
  a: unknown,
  b: unknown,
  options: ConvolveOptions = NO_OPTIONS,
): Call<ConvolutionSpec> {
  const [signal, kernel] = [readSource('a', a), readSource('b', b)];
  checkKeys('options', options, ['mode', 'method', 'axes', ...CALL_KEYS]);
  const { mode, method } = options;
  if (method === 'direct' || method === 'auto') addDirectKernels();
  const spec = {
    kind,
    shape: signal.shape,
    kernelShape: kernel.shape,
    mode,
    method,
    axes: copied(asList(options.axes)) as number[] | undefined,
    complex: signal.isComplex || kernel.isComplex,
    precision: precisionOf(options.precision, signal, kernel),
  };
  return {
    spec,
    controls: options,
    problemOf: convolutionProblem,
    blocksOf: convolutionBlocks,
    sources: [signal, kernel],
  };
}
