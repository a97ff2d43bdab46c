import type { Index, Loop } from '@omnifft/core/backend';
import { iterationsOf } from '@omnifft/core/ir';
import { u32 } from '../arithmetic/literals.js';
import { GRID_WIDTH } from '../limits.js';
import type { Geometry, IterationBlock } from '../schedule/geometry.js';

/** A thread's loop counters in one iteration block, as WGSL. */
export interface PrintedCounters {
  readonly lineInGroup: string;
  /** The conditions under which the block has an iteration for this thread. Empty if it always has. */
  readonly hasIteration: string[];
  /** The conditions under which the workgroup has a line for this thread. Empty if it always has. */
  readonly hasLine: string[];
  print(index: Index): string;
}

/**
 * Declares in WGSL the counters that `threadCountersOf` models on the host. A thread with nothing to do repeats the
 * last line or iteration, so that only its stores need a branch.
 */
export class Indexing {
  private readonly geometry: Geometry;
  private readonly emit: (line: string) => void;
  private readonly blocks = new Map<IterationBlock, PrintedCounters>();
  private readonly lines = new Map<boolean, Map<Loop, string>>();

  constructor(geometry: Geometry, emit: (line: string) => void) {
    this.geometry = geometry;
    this.emit = emit;
  }

  of(block: IterationBlock): PrintedCounters {
    const known = this.blocks.get(block);
    if (known) return known;
    const prefix = block.linesFastest ? 'across' : 'along';
    const lineNames = this.lines.get(block.linesFastest) ?? this.declareLine(block.linesFastest, prefix);
    const name = `t${this.blocks.size}`;
    const count = iterationsOf(block.loops);
    const overshoots = block.start + this.geometry.threadsPerLine > count;
    const iteration = `${prefix}Rank + ${u32(block.start)}`;
    const names = new Map([
      ...lineNames,
      ...this.digits(name, overshoots ? `min(${iteration}, ${u32(count - 1)})` : iteration, block.loops),
    ]);
    const { lines, linesPerGroup } = this.geometry;
    const counters: PrintedCounters = {
      lineInGroup: `${prefix}Slot`,
      hasIteration: overshoots ? [`${iteration} < ${u32(count)}`] : [],
      hasLine:
        lines % linesPerGroup === 0 && lines / linesPerGroup <= GRID_WIDTH ? [] : [`${prefix}Line < ${u32(lines)}`],
      print({ offset, terms }) {
        const parts = terms.map(({ loop, stride }) =>
          stride === 1 ? names.get(loop) : `${names.get(loop)} * ${u32(stride)}`,
        );
        return [...parts, ...(offset !== 0 || parts.length === 0 ? [u32(offset)] : [])].join(' + ');
      },
    };
    this.blocks.set(block, counters);
    return counters;
  }

  /**
   * Splits `thread` into a Slot, which is its line within the workgroup, and a Rank among the threads of that line. The
   * names begin with `across` where neighbouring threads take neighbouring lines, and otherwise with `along`.
   */
  private declareLine(linesFastest: boolean, prefix: string): Map<Loop, string> {
    const { lines, linesPerGroup, threadsPerLine, lineLoops, channels } = this.geometry;
    const [slot, rank] = linesFastest ? ['%', '/'] : ['/', '%'];
    const divisor = u32(linesFastest ? linesPerGroup : threadsPerLine);
    this.emit(`let ${prefix}Slot = thread ${slot} ${divisor};`);
    this.emit(`let ${prefix}Rank = thread ${rank} ${divisor};`);
    this.emit(`let ${prefix}Line = groupNumber * ${u32(linesPerGroup)} + ${prefix}Slot;`);
    const loops = lineLoops.map((loop) =>
      loop === channels?.loop ? { ...loop, extent: loop.extent / channels.count } : loop,
    );
    const names = this.digits(prefix, `min(${prefix}Line, ${u32(lines - 1)})`, loops);
    if (channels) {
      const { loop, count, areLast } = channels;
      const rest = names.get(loops[lineLoops.indexOf(loop)]);
      names.set(
        loop,
        areLast ? `(${rest} * ${u32(count)} + channel)` : `(${rest} + channel * ${u32(loop.extent / count)})`,
      );
    }
    this.lines.set(linesFastest, names);
    return names;
  }

  /** Declares the counter of each loop as a digit of `value`, in the mixed radix of the loops' extents. */
  private digits(name: string, value: string, loops: readonly Loop[]): Map<Loop, string> {
    if (loops.length > 0) this.emit(`let ${name} = ${value};`);
    return new Map(
      loops.map((loop, at) => {
        if (loops.length === 1) return [loop, name];
        const weight = iterationsOf(loops.slice(at + 1));
        this.emit(
          `let ${name}_${at} = ${name}${weight > 1 ? ` / ${u32(weight)}` : ''}${at > 0 ? ` % ${u32(loop.extent)}` : ''};`,
        );
        return [loop, `${name}_${at}`];
      }),
    );
  }
}
