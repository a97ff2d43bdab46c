import type { Norm, Placement, Precision } from '../../problem/spec.js';

export type TrigType = 1 | 2 | 3 | 4;

/** A discrete cosine or sine transform of real data. */
export interface TrigSpec extends Placement {
  readonly kind: 'dct' | 'idct' | 'dst' | 'idst';
  readonly shape: readonly number[];
  /** Default: 2. For an inverse, the type of the transform that it undoes. */
  readonly type?: TrigType;
  /** Default: all. The others are the batch. */
  readonly axes?: readonly number[];
  /** Default: 'f32'. */
  readonly precision?: Precision;
  /** Default: 'backward'. */
  readonly norm?: Norm;
}
