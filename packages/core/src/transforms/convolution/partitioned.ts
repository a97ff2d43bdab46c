import { along, type Index, scaled, sum, ZERO } from '../../ir/affine.js';
import { add, complexTable, entry, im, mul, pack, re, within } from '../../ir/expressions.js';
import type { Expr, Write } from '../../ir/nodes.js';
import type { Precision } from '../../math/ring.js';
import { paddedSpectrumOf } from '../../math/spectrum.js';
import { guardedWrites } from '../../planner/rules/views.js';
import { arithmeticOf } from '../../problem/fields.js';
import { packedLayout } from '../../problem/layout.js';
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
      const { builder, chooser } = draft;
      const [samples, owed, results, stillOwed] = [...inputs, ...outputs].map((layout) => draft.grid(layout));
      const responses = complexTable('responses', partitions * bins, () => {
        const values = new Float64Array(2 * partitions * block);
        for (let tap = 0; tap < kernel.length; tap++) values[2 * tap] = kernel[tap] / (2 * block);
        return paddedSpectrumOf(values, [partitions, block], [{ axis: 1, length: 2 * block }], [partitions, bins]);
      });
      const sweep = draft.sweep(samples, 0);
      const { lines } = sweep;
      const recipe = chooser.transform(sweep, 2 * block, true);
      const [spectrum, due] = [0, 1].map(() => builder.temporary(lines, bins));
      const share = (partition: Index, bin: Index): Expr =>
        mul(spectrum.source(bin), entry(responses, sum(scaled(partition, bins), bin)));
      const total = (partition: Index, bin: Index): Expr =>
        add(pack(owed.read([partition, ZERO, bin]), owed.read([partition, sum(1), bin])), share(partition, bin));
      const owe = (partition: Index, bin: Index, value: Expr): Write[] => [
        ...stillOwed.write([partition, ZERO, bin], re(value)),
        ...stillOwed.write([partition, sum(1), bin], im(value)),
      ];

      builder.emit(recipe, {
        real: true,
        direction: 1,
        lines,
        source: (at) => samples.read([at]),
        sink: spectrum.sink,
      });
      builder.map(lines, bins, (bin) => [
        ...due.sink(bin, total(ZERO, bin)),
        ...owe(sum(partitions - 2), bin, share(sum(partitions - 1), bin)),
      ]);
      if (partitions > 2) {
        const partition = builder.loop('p', partitions - 2);
        builder.map({ outer: [partition], inner: [] }, bins, (bin) =>
          owe(along(partition), bin, total(sum(along(partition), 1), bin)),
        );
      }
      builder.emit(recipe, {
        real: true,
        direction: -1,
        lines,
        source: due.source,
        sink: (at, value) => guardedWrites(results.write([sum(at, -block)], value), within(at, block, 2 * block)),
      });
    },
  };
}
