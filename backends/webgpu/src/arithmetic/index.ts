import type { Arithmetic } from '@omnifft/core/backend';
import type { Dialect } from './dialect.js';
import { FLOAT } from './float.js';
import { FLOAT_PAIR } from './float-pair.js';
import { HALF } from './half.js';
import { modular } from './modular.js';
import { SPLIT_HALF } from './split-half.js';

const FLOATING = [FLOAT, HALF, SPLIT_HALF, FLOAT_PAIR];

/** The dialect of an arithmetic, which must be one that the backend's capabilities declare. */
export function dialectOf(arithmetic: Arithmetic): Dialect {
  if (arithmetic.kind === 'modular') return modular(arithmetic);
  return FLOATING.find((dialect) => dialect.arithmetic.kind === arithmetic.kind) as Dialect;
}
