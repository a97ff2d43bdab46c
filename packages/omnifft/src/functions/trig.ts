import type { TrigSpec } from '@omnifft/core';
import { checkKeys, rowBlocks, trigProblem, trigSum } from '@omnifft/core/internal';
import { addSymmetricKernels } from '@omnifft/js/internal';
import { pack } from '../arrays/pack.js';
import { readSource } from '../arrays/source.js';
import type { ArrayInput, NDArray, Source } from '../arrays/types.js';
import type { Call } from '../calls/call.js';
import type { ExtentReader, FFTNOptions, FFTOptions } from '../calls/extent.js';
import { manyAxes, oneAxis } from '../calls/extent.js';
import { NO_OPTIONS, precisionOf } from '../calls/options.js';

export interface DCTOptions extends FFTOptions, Pick<TrigSpec, 'type' | 'orthogonalize'> {}

export interface DCTNOptions extends FFTNOptions, Pick<TrigSpec, 'type' | 'orthogonalize'> {}

/** The discrete cosine transform along one axis. */
export function dct(x: ArrayInput, options?: DCTOptions): Call {
  return trigCall('dct', oneAxis, x, options);
}

/** The inverse of `dct`. */
export function idct(x: ArrayInput, options?: DCTOptions): Call {
  return trigCall('idct', oneAxis, x, options);
}

/** The discrete sine transform along one axis. */
export function dst(x: ArrayInput, options?: DCTOptions): Call {
  return trigCall('dst', oneAxis, x, options);
}

/** The inverse of `dst`. */
export function idst(x: ArrayInput, options?: DCTOptions): Call {
  return trigCall('idst', oneAxis, x, options);
}

/** `dct` over any axes, by default all. */
export function dctn(x: ArrayInput, options?: DCTNOptions): Call {
  return trigCall('dct', manyAxes, x, options);
}

/** `idct` over any axes, by default all. */
export function idctn(x: ArrayInput, options?: DCTNOptions): Call {
  return trigCall('idct', manyAxes, x, options);
}

/** `dst` over any axes, by default all. */
export function dstn(x: ArrayInput, options?: DCTNOptions): Call {
  return trigCall('dst', manyAxes, x, options);
}

/** `idst` over any axes, by default all. */
export function idstn(x: ArrayInput, options?: DCTNOptions): Call {
  return trigCall('idst', manyAxes, x, options);
}

function trigCall<Options extends DCTOptions | DCTNOptions>(
  kind: TrigSpec['kind'],
  reader: ExtentReader<Options>,
  x: unknown,
  options: Options = NO_OPTIONS as Options,
): Call<TrigSpec> {
  const source = readSource('x', x);
  checkKeys('options', options, ['type', 'orthogonalize', ...reader.keys]);
  const { type = 2, norm = 'backward', orthogonalize = norm === 'ortho' } = options;
  const { shape, axes } = reader.read(source.shape, options, false);
  const spec = { kind, shape, type, axes, norm, orthogonalize, precision: precisionOf(options.precision, source) };
  addSymmetricKernels();
  const call = {
    spec,
    controls: options,
    problemOf: trigProblem,
    blocksOf: rowBlocks,
    sumOf: trigSum,
    sources: [source],
  };
  // As in scipy, the real and imaginary parts are transformed apart: here, as a batch of two.
  if (!source.isComplex) return call;
  return { ...call, spec: { ...spec, shape: [...shape, 2] }, sources: [asParts(source)], present: asComplex };
}

function asParts(source: Source): Source {
  return { ...source, data: pack(source, source), shape: [...source.shape, 2], isComplex: false, layout: 'flat' };
}

function asComplex({ data, shape, dtype }: NDArray): NDArray {
  return { data, shape: shape.slice(0, -1), dtype: dtype === 'float32' ? 'complex64' : 'complex128' };
}
