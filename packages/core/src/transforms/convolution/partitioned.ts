import { along, type Index, scaled, sum, ZERO } from '../../ir/affine.js';
import { add, complexTable, entry, im, mul, pack, re, within } from '../../ir/expressions.js';
import type { Expr, Write } from '../../ir/nodes.js';
import { range } from '../../math/integers.js';
import type { Precision } from '../../math/ring.js';
import { paddedSpectrumOf } from '../../math/spectrum.js';
import type { Draft } from '../../planner/draft.js';
import type { Grid } from '../../planner/grid.js';
import { ONE_LINE, type Sink, type Source } from '../../planner/recipes/rule.js';
import { guardedWrites } from '../../planner/rules/views.js';
import { arithmeticOf } from '../../problem/fields.js';
import { type ArrayLayout, packedLayout } from '../../problem/layout.js';
import type { Coroutine } from '../../support/coroutine.js';
import type { Problem } from '../family.js';

/**
 * One block of a streamed convolution, whose kernel is cut into partitions one block long. It takes the last two blocks
 * as `samples`, and gives the result for the second. `owed` holds, for each future block, the summed spectra that past
 * blocks contribute to it. A run writes a new `owed`, shifted by one block, so the caller only swaps two arrays and no
 * position depends on time.
 */
export function partitionedProblem(kernel: Float64Array, block: number, precision: Precision): Problem {
  const partitions = Math.max(2, Math.ceil(kernel.length / block));
  const bins = block + 1;
  // The real and imaginary parts can be stored in separate rows, since only this plan reads them.
  const owedShape = [partitions - 1, 2, bins];
  const inputs = [packedLayout([2 * block], 'scalar', 'samples'), packedLayout(owedShape, 'scalar', 'owed')];
  const outputs = [packedLayout([block], 'scalar', 'samples'), packedLayout(owedShape, 'scalar', 'owed')];
  return {
    arithmetic: arithmeticOf({ precision }),
    summary: `partitioned convolution ${precision}, ${partitions} partitions of ${block}`,
    inputs,
    outputs,
    emit(draft) {
      const { builder } = draft;
      const [samples, owed, results, stillOwed] = [...inputs, ...outputs].map((layout) => draft.grid(layout));
      const responses = complexTable('responses', partitions * bins, () =>
        partitionResponses(kernel, block, partitions),
      );
      const [spectrum, due] = [0, 1].map(() => builder.temporary(ONE_LINE, bins));
      const share = (partition: Index, bin: Index): Expr =>
        mul(spectrum.source(bin), entry(responses, sum(scaled(partition, bins), bin)));
      const total = (partition: Index, bin: Index): Expr =>
        add(pack(owed.read([partition, ZERO, bin]), owed.read([partition, sum(1), bin])), share(partition, bin));
      const owe = (partition: Index, bin: Index, value: Expr): Write[] => [
        ...stillOwed.write([partition, ZERO, bin], re(value)),
        ...stillOwed.write([partition, sum(1), bin], im(value)),
      ];

      emitForward(draft, block, samples, spectrum.sink);
      builder.map(ONE_LINE, bins, (bin) => [
        ...due.sink(bin, total(ZERO, bin)),
        ...owe(sum(partitions - 2), bin, share(sum(partitions - 1), bin)),
      ]);
      if (partitions > 2) {
        const partition = builder.loop('p', partitions - 2);
        builder.map({ outer: [partition], inner: [] }, bins, (bin) =>
          owe(along(partition), bin, total(sum(along(partition), 1), bin)),
        );
      }
      emitInverse(draft, block, due.source, results);
    },
  };
}

/** A partitioned convolution cut into steps, so that a stream can spread one long block's work over many short blocks. */
export interface PartitionSteps {
  /** From the last two blocks of samples to their spectrum. */
  readonly forward: Problem;
  /** Adds to `total` the products of a group of `spectra` with as many `responses`. */
  readonly accumulate: Problem;
  /** From the total of all the products to one block of results. */
  readonly inverse: Problem;
}

export function partitionSteps(block: number, group: number, precision: Precision): PartitionSteps {
  const bins = block + 1;
  const step = (
    what: string,
    inputs: ArrayLayout[],
    output: ArrayLayout,
    emit: (draft: Draft, from: readonly Grid[], to: Grid) => void,
  ): Problem => ({
    arithmetic: arithmeticOf({ precision }),
    summary: `${what} for partitions of ${block}, ${precision}`,
    inputs,
    outputs: [output],
    emit(draft) {
      const from = inputs.map((layout) => draft.grid(layout));
      emit(draft, from, draft.grid(output));
    },
  });
  const samples = (count: number): ArrayLayout => packedLayout([count], 'scalar');
  const spectrum = (name?: string): ArrayLayout => packedLayout([bins], 'interleaved', name);
  const factors = ['spectra', 'responses'].map((name) => packedLayout([group, bins], 'interleaved', name));

  return {
    forward: step('forward transform', [samples(2 * block)], spectrum(), (draft, [signal], to) =>
      emitForward(draft, block, signal, (bin, value) => to.write([bin], value)),
    ),
    accumulate: step(`sum of ${group} products`, [...factors, spectrum('total')], spectrum(), (draft, from, to) =>
      draft.map(to, ([bin]) => {
        const [spectra, responses, total] = from;
        const products = range(group).map((row) => mul(spectra.read([sum(row), bin]), responses.read([sum(row), bin])));
        return to.write([bin], add(total.read([bin]), products.reduce(add)));
      }),
    ),
    inverse: step('inverse transform', [spectrum()], samples(block), (draft, [total], to) =>
      emitInverse(draft, block, (bin) => total.read([bin]), to),
    ),
  };
}

/**
 * The spectra of so many partitions of a kernel, with zeros past its end. They include the scale that the unnormalised
 * inverse transform lacks.
 */
export function partitionResponses(kernel: Float64Array, block: number, partitions: number): Coroutine<Float64Array> {
  const values = new Float64Array(2 * partitions * block);
  for (let tap = 0; tap < kernel.length; tap++) values[2 * tap] = kernel[tap] / (2 * block);
  return paddedSpectrumOf(values, [partitions, block], [{ axis: 1, length: 2 * block }], [partitions, block + 1]);
}

function emitForward(draft: Draft, block: number, samples: Grid, sink: Sink): void {
  const recipe = draft.chooser.transform(draft.sweep(samples, 0), 2 * block, true);
  draft.builder.emit(recipe, { real: true, direction: 1, lines: ONE_LINE, source: (at) => samples.read([at]), sink });
}

/** The first half of the inverse transform has wrapped round, so only the second is kept. */
function emitInverse(draft: Draft, block: number, source: Source, results: Grid): void {
  draft.builder.emit(draft.chooser.transform(draft.sweep(results, 0), 2 * block, true), {
    real: true,
    direction: -1,
    lines: ONE_LINE,
    source,
    sink: (at, value) => guardedWrites(results.write([sum(at, -block)], value), within(at, block, 2 * block)),
  });
}
