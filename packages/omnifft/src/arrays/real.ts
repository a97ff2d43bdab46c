import { invalid } from '@omnifft/core/backend';
import { checkNumbers } from '@omnifft/core/internal';
import { pack } from './pack.js';
import { readSource } from './source.js';
import { dtypeOf } from './storage.js';
import type { Source } from './types.js';

/** Like `readSource`, but refuses a complex array. */
export function readReal(name: string, input: unknown): Source {
  const source = readSource(name, input);
  if (source.isComplex) throw invalid(`${name}.dtype`, 'real', dtypeOf(source.storage, true));
  return source;
}

/** A private copy of a window or a filter, from any real input of one axis. */
export function readCoefficients(name: string, input: unknown): Float64Array {
  const source = readReal(name, input);
  if (source.shape.length > 1) throw invalid(`the shape of ${name}`, 'one length', source.shape);
  return checkNumbers(name, pack(source, source));
}
