import type { Index, Loop } from '@omnifft/core/backend';
import { iterationsOf } from '@omnifft/core/ir';
import { u32 } from '../arithmetic/literals.js';
import { GRID_WIDTH } from '../limits.js';
import type { Geometry, Turn } from '../schedule/geometry.js';

/** A thread's counters in one turn, as WGSL. */
export interface Counters {
  readonly lineInGroup: string;
  /** The turn has an iteration for this thread. */
  readonly hasIteration: string[];
  /** The workgroup has a line for this thread. */
  readonly hasLine: string[];
  print(index: Index): string;
}

/**
 * Declares the counters that `standingOf` models. A thread with nothing to do repeats the last line or iteration,
 * so that only its stores need a branch.
 */
export class Indexing {
  private readonly geometry: Geometry;
  private readonly emit: (line: string) => void;
  private readonly turns = new Map<Turn, Counters>();
  private readonly lines = new Map<boolean, Map<Loop, string>>();

  constructor(geometry: Geometry, emit: (line: string) => void) {
    this.geometry = geometry;
    this.emit = emit;
  }

  of(turn: Turn): Counters {
    const known = this.turns.get(turn);
    if (known) return known;
    const side = turn.linesFastest ? 'across' : 'along';
    const lineNames = this.lines.get(turn.linesFastest) ?? this.declareLine(turn.linesFastest, side);
    const name = `t${this.turns.size}`;
    const count = iterationsOf(turn.loops);
    const overshoots = turn.start + this.geometry.threadsPerLine > count;
    const iteration = `${side}Rank + ${u32(turn.start)}`;
    const names = new Map([
      ...lineNames,
      ...this.digits(name, overshoots ? `min(${iteration}, ${u32(count - 1)})` : iteration, turn.loops),
    ]);
    const { lines, linesPerGroup } = this.geometry;
    const counters: Counters = {
      lineInGroup: `${side}Slot`,
      hasIteration: overshoots ? [`${iteration} < ${u32(count)}`] : [],
      hasLine:
        lines % linesPerGroup === 0 && lines / linesPerGroup <= GRID_WIDTH ? [] : [`${side}Line < ${u32(lines)}`],
      print({ offset, terms }) {
        const parts = terms.map(({ loop, stride }) =>
          stride === 1 ? names.get(loop) : `${names.get(loop)} * ${u32(stride)}`,
        );
        return [...parts, ...(offset !== 0 || parts.length === 0 ? [u32(offset)] : [])].join(' + ');
      },
    };
    this.turns.set(turn, counters);
    return counters;
  }

  private declareLine(linesFastest: boolean, side: string): Map<Loop, string> {
    const { lines, linesPerGroup, threadsPerLine, lineLoops } = this.geometry;
    const [slot, rank] = linesFastest ? ['%', '/'] : ['/', '%'];
    const divisor = u32(linesFastest ? linesPerGroup : threadsPerLine);
    this.emit(`let ${side}Slot = thread ${slot} ${divisor};`);
    this.emit(`let ${side}Rank = thread ${rank} ${divisor};`);
    this.emit(`let ${side}Line = groupNumber * ${u32(linesPerGroup)} + ${side}Slot;`);
    const names = this.digits(side, `min(${side}Line, ${u32(lines - 1)})`, lineLoops);
    this.lines.set(linesFastest, names);
    return names;
  }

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
