import type { Index, Loop } from '@omnifft/core/backend';
import { iterationsOf } from '@omnifft/core/ir';
import { u32 } from '../arithmetic/literals.js';
import { GRID_WIDTH } from '../limits.js';
import type { Geometry, IterationBlock } from '../schedule/geometry.js';
import { uniformLoopsOf } from '../schedule/uniformity.js';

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
  private readonly lanes?: number;
  private readonly blocks = new Map<IterationBlock, PrintedCounters>();
  private readonly lines = new Map<boolean, Map<Loop, string>>();

  /** With `lanes`, a counter that is the same throughout such a subgroup is computed from its `firstThread`. */
  constructor(geometry: Geometry, emit: (line: string) => void, lanes?: number) {
    this.lanes = lanes;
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
    const digitsOf = (name: string, value: string): Map<Loop, string> =>
      this.digits(name, overshoots ? `min(${value}, ${u32(count - 1)})` : value, block.loops);
    const names = new Map([...lineNames, ...digitsOf(name, iteration)]);
    const uniform = this.lanes ? uniformLoopsOf(block, this.geometry, this.lanes) : [];
    if (uniform.length > 0) {
      const first = digitsOf(`${name}First`, `${this.rankOf('firstThread', block.linesFastest)} + ${u32(block.start)}`);
      for (const loop of uniform) names.set(loop, first.get(loop) as string);
    }
    const counters: PrintedCounters = {
      lineInGroup: `${prefix}Slot`,
      hasIteration: overshoots ? [`${iteration} < ${u32(count)}`] : [],
      hasLine: this.hasSpareLines() ? [`${prefix}Line < ${u32(this.geometry.lines)}`] : [],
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

  /** Whether the workgroups of a dispatch may have room for more lines than there are. */
  private hasSpareLines(): boolean {
    const { lines, linesPerGroup } = this.geometry;
    return lines % linesPerGroup !== 0 || lines / linesPerGroup > GRID_WIDTH;
  }

  private rankOf(thread: string, linesFastest: boolean): string {
    const { linesPerGroup, threadsPerLine } = this.geometry;
    if (linesPerGroup === 1) return thread;
    return linesFastest ? `${thread} / ${u32(linesPerGroup)}` : `${thread} % ${u32(threadsPerLine)}`;
  }

  /**
   * Splits `thread` into a Slot, which is its line within the workgroup, and a Rank among the threads of that line. The
   * names begin with `across` where neighbouring threads take neighbouring lines, and otherwise with `along`.
   */
  private declareLine(linesFastest: boolean, prefix: string): Map<Loop, string> {
    const { lines, linesPerGroup, threadsPerLine, lineLoops, channels } = this.geometry;
    const slot = linesFastest ? `thread % ${u32(linesPerGroup)}` : `thread / ${u32(threadsPerLine)}`;
    // A compiler may not see that a workgroup's only line is the same for all its threads.
    this.emit(`let ${prefix}Slot = ${linesPerGroup === 1 ? '0u' : slot};`);
    this.emit(`let ${prefix}Rank = ${this.rankOf('thread', linesFastest)};`);
    this.emit(`let ${prefix}Line = groupNumber * ${u32(linesPerGroup)} + ${prefix}Slot;`);
    const loops = lineLoops.map((loop) =>
      loop === channels?.loop ? { ...loop, extent: loop.extent / channels.count } : loop,
    );
    const line = this.hasSpareLines() ? `min(${prefix}Line, ${u32(lines - 1)})` : `${prefix}Line`;
    const names = this.digits(prefix, line, loops);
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
