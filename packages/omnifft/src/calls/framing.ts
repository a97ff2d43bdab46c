// The options of the functions that cut a signal into frames.

import type { ShortTimeSpec } from '@omnifft/core';
import { readCoefficients } from '../arrays/real.js';
import type { ArrayInput } from '../arrays/types.js';
import { copied } from './options.js';

type FramingFields = Omit<ShortTimeSpec, 'kind' | 'shape' | 'frames' | 'precision'>;

export interface FramingOptions extends Omit<FramingFields, 'window'> {
  /** A name, a name with its parameter, or the values. Default: 'hann'. */
  readonly window?: ShortTimeSpec['window'] | ArrayInput;
}

/** The fields of a spec, sharing no array with the caller. A complex signal makes `complex` true by default. */
export function framingFields(options: FramingOptions, isComplex = false): FramingFields {
  const { nFft, frameLength, hop, center, padMode, padEnd, complex = isComplex } = options;
  return { nFft, frameLength, hop, center, padMode, padEnd, complex, window: readWindow(options.window) };
}

export function readWindow(window: FramingOptions['window']): ShortTimeSpec['window'] {
  const isNamed = typeof window === 'string' || (Array.isArray(window) && typeof window[0] === 'string');
  if (window === undefined || isNamed) return copied(window) as ShortTimeSpec['window'];
  return readCoefficients('window', window);
}
