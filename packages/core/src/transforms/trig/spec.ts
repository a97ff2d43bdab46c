import type { Precision } from '../../math/ring.js';
import type { Norm } from '../../problem/fields.js';
import type { Placement } from '../../problem/layout.js';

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
  /** Weights the end points so that the matrix is a multiple of an orthogonal one. Default: whether `norm` is 'ortho'. */
  readonly orthogonalize?: boolean;
}

/** A spec's own fields, checked. All but `orthogonalize` have their defaults filled in. */
export type Trigonometric = Required<Pick<TrigSpec, 'kind' | 'type' | 'axes' | 'norm'>> &
  Pick<TrigSpec, 'orthogonalize'>;
