import { iterationsOf, type Loop } from '../../ir/affine.js';
import type { Arithmetic } from '../../math/ring.js';
import type { Chooser } from '../../planner/chooser.js';
import type { Builder } from '../../planner/recipes/builder.js';
import type { DftJob, Lines, Sink, Source } from '../../planner/recipes/rule.js';

export type Field = Extract<Arithmetic, { kind: 'modular' }>;

/** What is needed to emit the stages for one axis in a prime field. */
export interface FieldContext {
  readonly field: Field;
  readonly axis: number;
  readonly builder: Builder;
  readonly chooser: Chooser;
}

export type FieldJob = Omit<DftJob, 'real'>;

/** One polynomial for each line, from its constant term up. */
export interface Factor {
  readonly lines: Lines;
  readonly source: Source;
}

/** Products to emit. A factor that lacks some of the loops in `lines` is shared among their iterations. */
export interface Product {
  readonly factors: readonly Factor[];
  readonly lines: Lines;
  readonly sink: Sink;
}

/** Adds inner loops to a set of lines. The lines that these loops count lie next to each other in memory. */
export function across({ outer, inner }: Lines, ...loops: Loop[]): Lines {
  return { outer, inner: [...loops, ...inner] };
}

/** A transform whose prime factors are all radices, by the rules that serve every arithmetic. */
export function emitSmooth(length: number, job: FieldJob, { axis, builder, chooser }: FieldContext): void {
  const { lines } = job;
  const sweep = { axis, lines, width: iterationsOf(lines.inner), at: () => [] };
  builder.emit(chooser.transform(sweep, length, false), { ...job, real: false });
}
