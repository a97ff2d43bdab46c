import type { TrigSpec } from '@omnifft/core';
import { checkKeys, trigProblem } from '@omnifft/core/internal';
import { pack } from '../array/pack.js';
import { readSource } from '../array/source.js';
import type { NDArray, Source } from '../array/types.js';
import { type Call, NO_OPTIONS, precisionOf } from './call.js';
import type { ExtentReader } from './extent.js';
import type { DCTNOptions, DCTOptions } from './options.js';

export function trigCall<Options extends DCTOptions | DCTNOptions>(
  kind: TrigSpec['kind'],
  reader: ExtentReader<Options>,
  x: unknown,
  options: Options = NO_OPTIONS as Options,
): Call<TrigSpec> {
  const source = readSource('x', x);
  checkKeys('options', options, ['type', ...reader.keys]);
  const { type = 2, norm = 'backward' } = options;
  const { shape, axes } = reader.read(source.shape, options, false);
  const spec = { kind, shape, type, axes, norm, precision: precisionOf(options.precision, source) };
  const call = { spec, controls: options, problemOf: trigProblem, sources: [source] };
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
