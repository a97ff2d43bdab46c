import type { Access, LogicalBuffer } from '@omnifft/core/backend';
import { isInjective, strideOf } from '@omnifft/core/ir';
import type { Sizes } from './counts.js';
import { type Geometry, threadCountersOf } from './geometry.js';
import type { Dispatch, Instruction, MemoryReference } from './instructions.js';

/** The smallest scalar, a half, by which elements of different sizes are compared. */
const UNIT_BYTES = 2;

/**
 * Whether a dispatch gives the same result if `source`, which it only loads, and `target`, which it only stores, start
 * at the same byte. That is so if each line loads before it stores, and stores nothing that another line loads.
 */
export function worksInPlace(dispatch: Dispatch, source: LogicalBuffer, target: LogicalBuffer, sizes: Sizes): boolean {
  const { geometry, instructions } = dispatch;
  const lastLoad = instructions.findLastIndex((each) => each.op === 'load' && each.reference.access.buffer === source);
  const firstStore = instructions.findIndex((each) => each.op === 'store' && each.reference.access.buffer === target);
  if (firstStore < lastLoad || !joinsThreads(instructions.slice(lastLoad, firstStore), geometry)) return false;
  const [loads, stores] = [source, target].map((buffer) =>
    instructions.flatMap((each) =>
      'reference' in each && each.reference.access.buffer === buffer ? each.reference : [],
    ),
  );
  return geometry.lines === 1 || linesKeepApart(loads, stores, geometry, sizes);
}

/** Whether no thread of a line can pass these instructions before all the others have reached them. */
function joinsThreads(instructions: readonly Instruction[], { threadsPerLine }: Geometry): boolean {
  const swappedBits = new Set(instructions.flatMap((each) => (each.op === 'swap' ? each.bit : [])));
  return instructions.some(({ op }) => op === 'barrier') || 2 ** swappedBits.size >= threadsPerLine;
}

function linesKeepApart(
  loads: readonly MemoryReference[],
  stores: readonly MemoryReference[],
  geometry: Geometry,
  sizes: Sizes,
): boolean {
  const unitsOf = ({ buffer }: Access): number => sizes.elementOf(buffer) / UNIT_BYTES;
  const { access: first } = stores[0];
  const steps = geometry.lineLoops.map((loop) => ({ loop, stride: strideOf(first.index, loop) * unitsOf(first) }));
  // If every line makes the same accesses but for one shift, the first line stands for them all.
  const isShifted = ({ access }: MemoryReference): boolean =>
    steps.every(
      ({ loop, stride }) =>
        strideOf(access.index, loop) * unitsOf(access) === stride &&
        [...access.guards, access.gather].every((part) => !part || strideOf(part.index, loop) === 0),
    );
  if (![...loads, ...stores].every(isShifted)) return false;

  const [loaded, stored] = [loads, stores].map((references) => {
    const units = new Set<number>();
    for (const { block, access } of references) {
      for (let rank = 0; rank < geometry.threadsPerLine; rank++) {
        const thread = block.linesFastest ? rank * geometry.linesPerGroup : rank;
        const position = threadCountersOf(geometry, block, thread).positionOf(access);
        if (position === undefined) continue;
        for (let unit = 0; unit < unitsOf(access); unit++) units.add(position * unitsOf(access) + unit);
      }
    }
    return units;
  });
  // No two lines store to one place, so a line that overwrites all that it loads is alone in doing so.
  if ([...loaded].every((unit) => stored.has(unit))) return true;
  const touched = [...loaded, ...stored].sort((a, b) => a - b);
  const span = { name: 'span', extent: touched[touched.length - 1] - touched[0] + 1 };
  return isInjective([{ loop: span, stride: 1 }, ...steps]);
}
