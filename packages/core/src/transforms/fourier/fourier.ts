import type { Order } from '../../planner/order.js';
import type { ArrayLayout } from '../../problem/layout.js';

/** A discrete Fourier transform over some axes, in any ring. Plain data. */
export interface Fourier {
  /** A half spectrum has ⌊n/2⌋ + 1 bins along the last of `axes`. */
  readonly form: 'complex' | 'real-to-half' | 'real-to-full' | 'half-to-real';
  /** The transform's root is W^direction. */
  readonly direction: 1 | -1;
  /** The logical shape: that of the real array, where there is one. */
  readonly shape: readonly number[];
  readonly axes: readonly number[];
  readonly scale: number;
  /** The order of the spectrum's bins along each axis. */
  readonly order: Order;
  readonly input: ArrayLayout;
  readonly output: ArrayLayout;
}
