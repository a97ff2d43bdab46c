import { reflected } from '../../ir/affine.js';
import type { Draft } from '../../planner/draft.js';
import type { Sweep } from '../../planner/grid.js';
import type { Sink, Source } from '../../planner/recipes/rule.js';

/** A cosine or sine transform of each line of a sweep, unnormalised as in scipy and then multiplied by `scale`. */
export interface TrigLine {
  readonly draft: Draft;
  readonly sweep: Sweep;
  readonly length: number;
  readonly isSine: boolean;
  /** Whether the end points are weighted so that the matrix is a multiple of an orthogonal one. */
  readonly isOrthogonal: boolean;
  readonly scale: number;
  readonly source: Source;
  /** The sink may write to the same memory that the source reads. */
  readonly sink: Sink;
}

/**
 * The input for the cosine transform that computes this line. A sine transform of type 3 or 4 is the cosine transform
 * of the points in reverse, with its odd bins negated.
 */
export function cosineSource({ isSine, source, length }: TrigLine): Source {
  return isSine ? (at) => source(reflected(at, length - 1)) : source;
}
