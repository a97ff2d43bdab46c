import { product } from '../../math/integers.js';
import { packedLayout } from '../../problem/layout.js';
import type { Blocks } from '../blocks.js';
import type { Problem } from '../family.js';
import { emitLinearConvolution } from './emit.js';
import type { ConvolutionOutline, ConvolutionSpec } from './problem.js';

/** Shorter kernels are padded to this length, since a shorter transform saves little. */
const LEAST_TAPS = 64;
/** The length of an item's transform, in padded kernels. Three quarters of its results are then wanted. */
const CYCLE_IN_KERNELS = 4;

/**
 * The blocks of a long signal's convolution with one short kernel along its last axis. An item is one transform of
 * overlap-save. The kernel is padded to a power of two, so that kernels of similar lengths share a plan too.
 */
export function convolutionBlocks(_spec: ConvolutionSpec, { outline, arithmetic }: Problem): Blocks | undefined {
  const { kind, spans, real, isCorrelation, isDirect } = outline as ConvolutionOutline;
  const batch = spans.slice(0, -1);
  const { length, taps, start, count, isCyclic } = spans[batch.length];
  // A direct sum would multiply the padding by the other operand, and so spread a NaN to outputs that it should not reach.
  if (isDirect || !isCyclic || length < 2 * taps || batch.some((span) => span.taps > 1)) return undefined;

  const padded = Math.max(LEAST_TAPS, 2 ** Math.ceil(Math.log2(taps)));
  const cycle = CYCLE_IN_KERNELS * padded;
  const step = cycle - padded;
  const [element, width] = real ? (['scalar', 1] as const) : (['interleaved', 2] as const);
  return {
    lines: product(batch.map((span) => span.count)),
    count: Math.ceil(count / step),
    inputPitch: step * width,
    outputPitch: step * width,
    overlap: (padded - 1) * width,
    // A correlation reverses the kernel, which puts its padding first and delays the result by as much.
    lead: ((isCorrelation ? taps : padded) - 1 - start) * width,
    recurs: length >= 2 * cycle,
    key: { kind, padded, real, precision: arithmetic.kind } as Blocks['key'],
    problemFor(capacity) {
      const wanted = capacity * step;
      const span = { length: wanted + padded - 1, taps: padded, start: padded - 1, count: wanted };
      const signal = packedLayout([span.length], element, 'signal');
      const kernel = packedLayout([padded], element, 'kernel');
      const output = packedLayout([wanted], element);
      return {
        arithmetic,
        summary: `${kind} ${real ? 'real' : 'complex'} ${arithmetic.kind}, ${capacity} transforms of ${cycle}`,
        inputs: [signal, kernel],
        outputs: [output],
        emit(draft) {
          const operands = { signal: draft.grid(signal), kernel: draft.grid(kernel), output: draft.grid(output) };
          const block = { axis: 0, length: cycle, start: padded - 1, count: step };
          const spans = [{ ...span, isListed: true, isCyclic: true }];
          emitLinearConvolution({ ...operands, spans, real, isCorrelation }, draft, block);
        },
      };
    },
  };
}
