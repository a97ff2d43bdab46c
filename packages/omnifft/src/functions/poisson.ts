import type { PoissonSpec } from '@omnifft/core';
import { checkKeys, poissonProblem } from '@omnifft/core/internal';
import { readReal } from '../arrays/real.js';
import type { ArrayInput } from '../arrays/types.js';
import type { Call } from '../calls/call.js';
import type { CallOptions } from '../calls/options.js';
import { CALL_KEYS, copied, NO_OPTIONS, precisionOf } from '../calls/options.js';

export interface PoissonOptions extends CallOptions, Pick<PoissonSpec, 'spacing' | 'boundary'> {}

/** Solves ∇²φ = f by the second-order stencil on a cell-centred grid. */
export function poisson(f: ArrayInput, options: PoissonOptions = NO_OPTIONS): Call {
  const source = readReal('f', f);
  checkKeys('options', options, ['spacing', 'boundary', ...CALL_KEYS]);
  const { spacing, boundary } = options;
  const precision = precisionOf(options.precision, source);
  const spec = {
    kind: 'poisson',
    shape: source.shape,
    spacing: copied(spacing),
    boundary: copied(boundary),
    precision,
  } as const;
  return { spec, controls: options, problemOf: poissonProblem, sources: [source] };
}
